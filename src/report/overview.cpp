#include "report/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "report/plots.hpp"
#include "study/detection/calls.hpp"

namespace gpcycle {
namespace {

// Bars of value(gene), with the called genes in colour. NaN leaves a gene out.
Panel histogram(Svg& svg, const Axis& axis, std::size_t bins, std::size_t genes,
                const Numbers& value, const Numbers& is_called) {
  std::vector<double> all(bins);
  std::vector<double> called(bins);
  const double step = axis.range.width() / static_cast<double>(bins);
  for (std::size_t gene = 0; gene < genes; ++gene) {
    const double place = (value(gene) - axis.range.low) / step;
    if (std::isnan(place)) continue;
    const auto bin =
        static_cast<std::size_t>(std::clamp(place, 0.0, static_cast<double>(bins - 1)));
    ++all[bin];
    called[bin] += is_called(gene);
  }
  Panel panel(svg, figure_box, axis, {{0, std::max(6.0, 1.05 * std::ranges::max(all))}, "Genes"});
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const double left = axis.range.low + step * static_cast<double>(bin);
    const Range bar{left + 0.06 * step, left + 0.94 * step};
    panel.rectangle(bar, {called[bin], all[bin]}, colour::pale);
    panel.rectangle(bar, {0, called[bin]}, colour::blue);
  }
  if (all != called)
    svg.legend(
        figure_box.left, 292,
        {{"called", colour::blue, Svg::Mark::dot}, {"not called", colour::pale, Svg::Mark::dot}});
  return panel;
}

Panel histogram(Svg& svg, const Results& results, const Axis& axis, std::size_t bins,
                const Numbers& value) {
  return histogram(svg, axis, bins, results.genes.size(), value,
                   [&](std::size_t gene) { return results.calls.selected[gene]; });
}

}  // namespace

Figure ratio_histogram(const Results& results, const Options& options) {
  if (options.no_fit) return {"Periodicity ratios", "", "There are none without the fit."};
  const RankBy rank_by = options.call.rank_by;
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

Figure p_value_histogram(const Finished& finished, std::string_view called,
                         const std::string& label, const std::string& caption) {
  constexpr std::size_t bins = 20;
  const Numbers& p_value = finished.numbers("p_value");
  const auto tested = std::ranges::count_if(
      finished.order(), [&](std::size_t gene) { return !std::isnan(p_value(gene)); });
  const double even = static_cast<double>(tested) / bins;
  Svg svg = figure_canvas("P-values");
  histogram(svg, {{0, 1}, label}, bins, finished.order().size(), p_value, finished.numbers(called))
      .line(std::array{0.0, 1.0}, std::array{even, even}, colour::vermilion, Svg::Mark::dashed);
  return {"P-values", svg.finish(), caption};
}

Figure phase_histogram(const Results& results) {
  if (results.calls.selected_count == 0) return {"Phases", "", none_called};
  const double period = results.period.centre();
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

Figure period_comparison(const Results& results, bool no_fit) {
  const std::string title = "Periods against the reference";
  std::vector<double> ours;
  std::vector<double> theirs;
  constexpr std::size_t most_points = 4000;
  for (const std::size_t gene : results.calls.order) {
    if (results.calls.selected[gene] == 0) continue;
    const double period = results.reference.results[gene].period;
    if (results.reference.labels[gene] == 0 || std::isnan(period) || ours.size() == most_points)
      continue;
    ours.push_back(no_fit ? results.genes[gene].rhythm.period.value
                          : results.genes[gene].parameters.period);
    theirs.push_back(period);
  }
  if (ours.empty())
    return {title, "", "No gene is called by both methods with a period from each."};
  const Range bounds = results.period;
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

std::vector<double> heat_edges(const Design& design) {
  const double half = design.median_step() / 2;
  return cell_edges(design.times, {design.times.front() - half, design.times.back() + half});
}

}  // namespace gpcycle
