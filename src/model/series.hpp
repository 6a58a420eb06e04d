#pragma once

#include <span>
#include <vector>

#include "kernel/shape.hpp"

namespace gpcycle {

/// When the samples were taken. Replicates are samples with equal times.
struct Design {
  /// Throws std::invalid_argument unless there is a time and all are finite.
  explicit Design(std::span<const double> sample_times);

  std::vector<double> times;    ///< distinct and ascending
  std::vector<int> replicates;  ///< samples at each of `times`
  std::vector<int> slots;       ///< for each sample, its index in `times`

  [[nodiscard]] int samples() const { return static_cast<int>(slots.size()); }
  [[nodiscard]] bool replicated() const { return slots.size() > times.size(); }
  [[nodiscard]] Range record() const;
  /// Needs two distinct times.
  [[nodiscard]] double median_step() const;
};

/// All that the likelihood needs of one series, at the times of its design. A function that is
/// given a series or a design whose members disagree throws std::invalid_argument.
struct Series {
  std::vector<double> times;
  std::vector<double> means;  ///< 0 where the count is 0
  std::vector<int> counts;
  double within_squares = 0;  ///< sum of squares about the times' means
  int samples = 0;            ///< the sum of the counts
  /// The values are (data − centre) / scale. A scale of 0 marks a constant series.
  double centre = 0;
  double scale = 1;

  [[nodiscard]] int observed_times() const;
  /// The same series without the times that have no value.
  [[nodiscard]] Series without_gaps() const;
};

/// Reduces one value per sample; a value that is not finite is missing.
Series summarise(const Design& design, std::span<const double> values);

/// As summarise, after centring the values and dividing by their population SD.
Series standardise(const Design& design, std::span<const double> values);

/// `count` evenly spaced points from one end of the range to the other, or its centre for 1.
std::vector<double> even_grid(Range range, int count);

}  // namespace gpcycle
