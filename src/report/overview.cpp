#include "report/overview.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "report/plots.hpp"
#include "study/calls.hpp"
#include "study/preparation.hpp"

namespace gpcycle {
namespace {

using colour::pale;
const std::string none_called = "No gene was called, so there is nothing to draw.";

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

// Each called gene's row, from 0: in the order of their peaks within the record's middle cycle.
std::vector<int> heat_rows(const FinishedRun& results, std::vector<std::size_t> called,
                           std::size_t rows) {
  const double period = results.settings.bounds.period.centre();
  std::ranges::stable_sort(called, {}, [&](std::size_t gene) {
    const double cycles = results.genes[gene].rhythm.peak_time.value / period;
    return cycles - std::floor(cycles);
  });
  std::vector<int> row_of(results.genes.size(), -1);
  for (std::size_t i = 0; i < called.size(); ++i)
    row_of[called[i]] = static_cast<int>(i * rows / called.size());
  return row_of;
}

Figure heat_map(const FinishedRun& results) {
  const std::string title = "Called genes by phase";
  const std::vector<std::size_t> called = called_genes(results);
  if (called.empty()) return {title, "", none_called};
  const Design design(results.dataset.catalogue.samples.times);
  const std::vector<double>& times = design.times;
  const std::size_t rows = std::min({called.size(), std::size_t{104}, 6000 / times.size()});
  const std::vector<int> row_of = heat_rows(results, called, rows);
  std::vector<double> sums(rows * times.size());
  std::vector<double> counts(sums.size());
  const std::size_t samples = results.dataset.samples();
  const Preparer prepare(design, results.settings);
  results.dataset.for_each_slice([&](std::size_t first, std::span<const double> values) {
    for (std::size_t i = 0; i * samples < values.size(); ++i) {
      if (row_of[first + i] < 0) continue;
      const Series series = prepare(values.subspan(i * samples, samples)).series;
      for (std::size_t t = 0, at = row_of[first + i] * times.size(); t < times.size(); ++t, ++at) {
        sums[at] += series.means[t];
        counts[at] += series.counts[t] > 0 ? 1 : 0;
      }
    }
  });

  const std::vector<double> edges = cell_edges(design);
  Svg svg = figure_canvas(title);
  Panel panel(svg, {30, figure_box.top, figure_box.width + 32, figure_box.height},
              {{edges.front(), edges.back()}, with_unit("Time", results.time_unit)},
              {{0, static_cast<double>(rows)}, counted(called.size(), "gene"), Axis::Ticks::none});
  for (std::size_t at = 0; at < sums.size(); ++at) {
    const std::size_t row = at / times.size();
    const std::size_t t = at % times.size();
    panel.rectangle({edges[t], edges[t + 1]},
                    {static_cast<double>(rows - row - 1), static_cast<double>(rows - row)},
                    counts[at] > 0 ? colour::of_heat(sums[at] / counts[at]) : std::string(pale));
  }
  svg.legend(30, 292,
             {{"2 SD below the mean", colour::blue, Svg::Mark::dot},
              {"2 SD above", colour::vermilion, Svg::Mark::dot}});
  return {title, svg.finish(),
          fmt::format("Standardised values, in the order of the genes' peaks.{}",
                      rows < called.size() ? " Each row is the mean of neighbouring genes." : "")};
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
    ours.push_back(results.genes[gene].parameters.period);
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
  return {heat_map(results), phase_histogram(results), p_value_histogram(results),
          ratio_histogram(results, rank_by), period_comparison(results)};
}

}  // namespace gpcycle
