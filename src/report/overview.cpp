#include "report/overview.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "report/heat_map.hpp"
#include "report/plots.hpp"
#include "study/calls.hpp"

namespace gpcycle {
namespace {

using colour::pale;

std::vector<std::size_t> called_genes(const FinishedRun& results) {
  std::vector<std::size_t> called = results.calls.order;
  std::erase_if(called, [&](std::size_t gene) { return results.calls.selected[gene] == 0; });
  return called;
}

// Bars of value(gene), with the called genes in colour. NaN leaves a gene out.
template <typename Value>
Panel histogram(Svg& svg, const FinishedRun& results, const Axis& axis, std::size_t bins,
                Value value) {
  std::vector<double> all(bins);
  std::vector<double> called(bins);
  const double step = axis.range.width() / static_cast<double>(bins);
  for (std::size_t gene = 0; gene < results.genes.size(); ++gene) {
    if (std::isnan(value(gene))) continue;
    const auto bin = static_cast<std::size_t>(
        std::clamp((value(gene) - axis.range.low) / step, 0.0, static_cast<double>(bins - 1)));
    ++all[bin];
    called[bin] += results.calls.selected[gene];
  }
  return draw_histogram(svg, axis, all, called);
}

Figure ratio_histogram(const FinishedRun& results, RankBy rank_by) {
  if (results.settings.no_fit) return {"Periodicity ratios", "", "There are none without the fit."};
  const RankBy shown = rank_by == RankBy::evidence ? RankBy::ratio : rank_by;
  Svg svg = figure_canvas("Periodicity ratios");
  Panel panel = histogram(
      svg, results,
      {{0, 1.1}, shown == RankBy::ratio ? "Periodicity ratio" : "Latent periodicity ratio"}, 44,
      [&](std::size_t gene) { return score_of(results.genes[gene], shown); });
  const bool cut = rank_by == shown && results.calls.by_rank && results.calls.selected_count > 0;
  if (cut)
    panel.marker(std::min(results.calls.cutoff, 1.1),
                 fmt::format("cut-off {:.3f}", results.calls.cutoff), colour::vermilion);
  return {
      "Periodicity ratios", svg.finish(),
      fmt::format("The share of each gene's variance that is periodic. {}",
                  cut ? "Genes right of the cut-off are called."
                      : "Calls were made on the evidence, so there is no cut-off on this axis.")};
}

Figure p_value_histogram(const FinishedRun& results) {
  constexpr std::size_t bins = 20;
  Svg svg = figure_canvas("P-values");
  Panel panel = histogram(svg, results, {{0, 1}, "P-value"}, bins,
                          [&](std::size_t gene) { return results.calls.p_values[gene]; });
  const double even = static_cast<double>(results.calls.fitted) / bins;
  panel.line(std::array{0.0, 1.0}, std::array{even, even}, colour::vermilion, Svg::Mark::dashed);
  return {"P-values", svg.finish(),
          "Pure noise would follow the dashed line. Rhythms pile up at the left, and genes that "
          "drift at the right."};
}

Figure phase_histogram(const FinishedRun& results) {
  if (results.calls.selected_count == 0) return {"Phases", "", none_called};
  const double period = results.settings.bounds.period.centre();
  Svg svg = figure_canvas("Phases");
  histogram(svg, results, {{0, period}, with_unit("Phase", results.time_unit)}, 24,
            [&](std::size_t gene) {
              const Rhythm& rhythm = results.genes[gene].rhythm;
              return results.calls.selected[gene] != 0
                         ? rhythm.phase.value / rhythm.period.value * period
                         : no_value;
            });
  return {"Phases", svg.finish(),
          fmt::format("When the called genes peak, with each gene's cycle stretched to {:g}{}{}.",
                      period, results.time_unit.empty() ? "" : " ", results.time_unit)};
}

Figure period_comparison(const FinishedRun& results) {
  const std::string title = "Periods against the reference";
  std::vector<double> ours;
  std::vector<double> theirs;
  constexpr std::size_t most_points = 4000;
  for (const std::size_t gene : called_genes(results)) {
    const double period = results.reference.results[gene].period;
    if (results.reference.labels[gene] == 0 || std::isnan(period) || ours.size() == most_points)
      continue;
    ours.push_back(results.settings.no_fit ? results.genes[gene].rhythm.period.value
                                           : results.genes[gene].parameters.period);
    theirs.push_back(period);
  }
  if (ours.empty())
    return {title, "", "No gene is called by both methods with a period from each."};
  const Range bounds = results.settings.bounds.period;
  const Range range = extent({theirs, std::array{bounds.low, bounds.high}}, 0.02);
  Svg svg = figure_canvas(title);
  const std::string whose = results.reference.computed ? results.reference.name : "Reference";
  Panel panel(svg, figure_box, {range, with_unit(whose + " period", results.time_unit)},
              {range, with_unit("Gaussian process period", results.time_unit)});
  panel.points(theirs, ours, colour::blue, Svg::Mark::dot, ours.size() > 200 ? 1.8 : 3,
               ours.size() > 200 ? 0.35 : 0.8);
  panel.line(std::array{range.low, range.high}, std::array{range.low, range.high},
             colour::vermilion, Svg::Mark::dashed);
  if (!std::isnan(results.calls.period_r2))
    panel.title(fmt::format("R\u00B2 = {:.2f}", results.calls.period_r2));
  return {title, svg.finish(),
          fmt::format("{} that both methods call. R\u00B2 is about the dashed identity line.",
                      ours.size() == most_points ? fmt::format("The best {} genes", most_points)
                                                 : "The genes")};
}

}  // namespace

Panel draw_histogram(Svg& svg, const Axis& axis, const std::vector<double>& all,
                     const std::vector<double>& called) {
  const double step = axis.range.width() / static_cast<double>(all.size());
  Panel panel(svg, figure_box, axis, {{0, std::max(6.0, 1.05 * std::ranges::max(all))}, "Genes"});
  for (std::size_t bin = 0; bin < all.size(); ++bin) {
    const double left = axis.range.low + step * static_cast<double>(bin);
    const Range bar{left + 0.06 * step, left + 0.94 * step};
    panel.rectangle(bar, {called[bin], all[bin]}, pale);
    panel.rectangle(bar, {0, called[bin]}, colour::blue);
  }
  if (all != called) {
    svg.legend(figure_box.left, 292,
               {{"called", colour::blue, Svg::Mark::dot}, {"not called", pale, Svg::Mark::dot}});
  }
  return panel;
}

std::vector<double> cell_edges(const Design& design) {
  const std::vector<double>& times = design.times;
  std::vector<double> edges{times.front() - design.median_step() / 2};
  for (std::size_t t = 1; t < times.size(); ++t) edges.push_back((times[t - 1] + times[t]) / 2);
  edges.push_back(times.back() + design.median_step() / 2);
  return edges;
}

std::vector<Figure> overview_figures(const FinishedRun& results, RankBy rank_by) {
  return {heat_map(results, called_genes(results)), phase_histogram(results),
          p_value_histogram(results), ratio_histogram(results, rank_by),
          period_comparison(results)};
}

}  // namespace gpcycle
