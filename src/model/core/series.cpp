#include "model/series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernel/checks.hpp"
#include "model/core/validity.hpp"

namespace gpcycle {

Design::Design(std::span<const double> sample_times)
    : times(sample_times.begin(), sample_times.end()) {
  require(!times.empty(), "there must be at least one time");
  require_finite_times(times);
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  replicates.assign(times.size(), 0);
  for (const double time : sample_times) {
    slots.push_back(static_cast<int>(std::ranges::lower_bound(times, time) - times.begin()));
    ++replicates[slots.back()];
  }
}

Range Design::record() const {
  require(!times.empty(), "there must be at least one time");
  return {times.front(), times.back()};
}

double Design::median_step() const {
  require_valid(*this);
  require(times.size() >= 2, "a step needs at least two distinct times");
  std::vector<double> steps(times.size());
  std::adjacent_difference(times.begin(), times.end(), steps.begin());
  std::sort(steps.begin() + 1, steps.end());
  return steps[steps.size() / 2];
}

int Series::observed_times() const {
  return static_cast<int>(std::ssize(counts) - std::ranges::count(counts, 0));
}

Series Series::without_gaps() const {
  require(means.size() == times.size() && counts.size() == times.size(),
          "a series must have one mean and one count for each time");
  Series kept = *this;
  std::size_t size = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (counts[i] == 0) continue;
    kept.times[size] = times[i];
    kept.means[size] = means[i];
    kept.counts[size++] = counts[i];
  }
  kept.times.resize(size);
  kept.means.resize(size);
  kept.counts.resize(size);
  return kept;
}

// Welford's update: a value x moves its time's mean from m to m′ = m + (x − m)/count, and adds
// (x − m)(x − m′) to the squares.
Series summarise(const Design& design, std::span<const double> values) {
  require_valid(design);
  require(values.size() == design.slots.size(),
          "there must be one value for each sample of the design");
  Series series;
  series.times = design.times;
  series.means.assign(design.times.size(), 0);
  series.counts.assign(design.times.size(), 0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) continue;
    double& mean = series.means[design.slots[i]];
    const double deviation = values[i] - mean;
    mean += deviation / ++series.counts[design.slots[i]];
    series.within_squares += deviation * (values[i] - mean);
    ++series.samples;
  }
  return series;
}

Series standardise(const Design& design, std::span<const double> values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isfinite(value)) largest = std::max(largest, std::abs(value));
  }
  // Dividing by the largest value first keeps the squares of 1e200 and 1e-200 in range.
  std::vector<double> shrunk(values.begin(), values.end());
  for (double& value : shrunk) value /= largest > 0 ? largest : 1;
  Series series = summarise(design, shrunk);

  const double samples = std::max(series.samples, 1);
  const double centre =
      std::inner_product(series.means.begin(), series.means.end(), series.counts.begin(), 0.0) /
      samples;
  double squares = series.within_squares;
  for (std::size_t i = 0; i < series.means.size(); ++i) {
    if (series.counts[i] > 0) series.means[i] -= centre;
    squares += series.counts[i] * series.means[i] * series.means[i];
  }
  const double deviation = std::sqrt(squares / samples);
  constexpr double rounding_error = 1e-14;
  series.centre = centre * largest;
  series.scale = deviation > rounding_error ? deviation * largest : 0;
  if (series.scale > 0) {
    for (double& mean : series.means) mean /= deviation;
    series.within_squares /= deviation * deviation;
  }
  return series;
}

std::vector<double> even_grid(Range range, int count) {
  require(std::isfinite(range.width()), "the ends of a grid must be finite");
  require(count >= 0, "the number of points in a grid must not be negative");
  if (count == 1) return {range.centre()};
  std::vector<double> grid(count);
  for (int i = 0; i < count; ++i) grid[i] = std::lerp(range.low, range.high, i / (count - 1.0));
  return grid;
}

}  // namespace gpcycle
