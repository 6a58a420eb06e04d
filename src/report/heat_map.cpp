#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/matrix.hpp"
#include "base/text.hpp"
#include "report/figures.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_columns = 160;

// Each called gene's row, from 0: in the order of their peaks within the record's middle cycle.
std::vector<int> heat_rows(const Results& results, const std::vector<std::size_t>& called,
                           std::size_t rows) {
  const double period = results.period.centre();
  std::vector<std::pair<double, std::size_t>> peaks(called.size());
  for (std::size_t i = 0; i < called.size(); ++i) {
    const double cycles = results.genes[called[i]].rhythm.peak_time.value / period;
    peaks[i] = {std::isnan(cycles) ? 1 : cycles - std::floor(cycles), i};
  }
  std::ranges::sort(peaks);
  std::vector<int> row_of(results.genes.size(), -1);
  for (std::size_t i = 0; i < called.size(); ++i)
    row_of[called[peaks[i].second]] = static_cast<int>(i * rows / called.size());
  return row_of;
}

// Takes out the mean over one period around each time, and standardises what is left.
void remove_baseline(Series& series, double period) {
  const auto& times = series.times;
  std::vector<double> sums{0};
  std::vector<double> counts{0};
  for (std::size_t t = 0; t < times.size(); ++t) {
    sums.push_back(sums.back() + series.counts[t] * series.means[t]);
    counts.push_back(counts.back() + series.counts[t]);
  }
  double squares = 1e-300;
  for (std::size_t t = 0; t < times.size(); ++t) {
    if (series.counts[t] == 0) continue;
    const double start =
        std::max(times.front(), std::min(times[t] - period / 2, times.back() - period));
    const auto first = std::ranges::lower_bound(times, start) - times.begin();
    const auto end = std::max<Index>(
        std::ranges::upper_bound(times, start + period) - times.begin(), static_cast<Index>(t) + 1);
    series.means[t] -= (sums[end] - sums[first]) / (counts[end] - counts[first]);
    squares += series.means[t] * series.means[t];
  }
  for (double& mean : series.means) mean /= std::sqrt(squares / series.observed_times());
}

}  // namespace

Figure heat_map(const Finished& finished) {
  const auto& results = std::get<Results>(finished.results);
  std::vector<std::size_t> called = results.calls.order;
  std::erase_if(called, [&](std::size_t gene) { return results.calls.selected[gene] == 0; });
  const std::string title = "Called genes by phase";
  if (called.empty()) return {title, "", none_called};
  const Design& design = finished.design.schedule;
  const std::vector<double> all_edges = heat_edges(design);
  const std::size_t stride = (design.times.size() + most_columns - 1) / most_columns;
  std::vector<double> edges;
  for (std::size_t t = 0; t < design.times.size(); t += stride) edges.push_back(all_edges[t]);
  const std::size_t columns = edges.size();
  edges.push_back(all_edges.back());
  const bool traces = finished.choice.evidence == EvidenceFrom::trace;
  const std::size_t rows =
      std::min({called.size(), std::size_t{104}, (traces ? 12'000 : 6000) / columns});
  const std::vector<int> row_of = heat_rows(results, called, rows);
  Matrix sums = Matrix::Zero(static_cast<Index>(rows), static_cast<Index>(columns)), counts = sums;
  finished.dataset.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    if (row_of[gene] < 0) return;
    Series series = standardise(design, finished.test->adjusted(values));
    if (traces) remove_baseline(series, results.genes[gene].rhythm.period.value);
    for (std::size_t t = 0; t < series.times.size(); ++t) {
      if (series.counts[t] == 0) continue;
      sums(row_of[gene], static_cast<Index>(t / stride)) += series.means[t];
      ++counts(row_of[gene], static_cast<Index>(t / stride));
    }
  });

  Svg svg = figure_canvas(title);
  Panel panel(svg, {30, figure_box.top, figure_box.width + 32, figure_box.height},
              {{edges.front(), edges.back()}, with_unit("Time", results.time_unit)},
              {{0, static_cast<double>(rows)}, counted(called.size(), "gene"), Axis::Ticks::none});
  panel.heat(edges, sums, counts);
  svg.legend(30, 292,
             {{"2 SD below the mean", colour::blue, Svg::Mark::dot},
              {"2 SD above", colour::vermilion, Svg::Mark::dot}});
  return {title, svg.finish(),
          fmt::format("Standardised values{}, in the order of the genes' peaks.{}",
                      traces ? " less their running means" : "",
                      rows < called.size() ? " Each row is the mean of neighbouring genes." : "")};
}

}  // namespace gpcycle
