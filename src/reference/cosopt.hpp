#pragma once

#include <optional>

#include "kernel/shape.hpp"
#include "reference/harmonic.hpp"

namespace gpcycle {

/// Straume's COSOPT: the best cosine on a grid of periods and phases, for one set of times.
class Cosopt {
 public:
  /// The times are distinct. Periods are tried in steps of 1/240 of the range's centre, which is
  /// 0.1 h for a circadian range.
  Cosopt(std::span<const double> times, Range period, Trend trend = Trend::remove_line);

  /// The detrended series is about level + amplitude · cos(2π(t + phase) / period).
  struct Result {
    double period, phase, amplitude, level;
    double pmmc_beta;  ///< the chance of so large an amplitude, corrected for multiple tests

    [[nodiscard]] HarmonicCurve curve() const;
  };

  /// Takes the mean at each time, and how many samples it has. There is no result when the fit
  /// is best only at an end of the period range.
  [[nodiscard]] std::optional<Result> operator()(std::span<const double> means,
                                                 std::span<const int> counts) const;

 private:
  std::vector<double> times_;
  Trend trend_;
  std::vector<double> periods_;
  std::vector<double> cosines_, sines_;  ///< times × periods
};

}  // namespace gpcycle
