#pragma once

#include "kernel/shape.hpp"
#include "reference/harmonic.hpp"

namespace gpcycle {

/// Yang and Su's ARSER: harmonic regression at the peaks of autoregressive spectra.
class Arser {
 public:
  /// `expected_period` sets the order of the spectra, and stands in when none has a peak in range.
  Arser(std::span<const double> times, Range period, double expected_period,
        Trend trend = Trend::remove_line);

  /// Throws std::invalid_argument unless the times ascend in equal steps and are at least six.
  static void require_even_steps(std::span<const double> times);

  /// Fits the detrended series, which must have every value. The strongest peak comes first.
  [[nodiscard]] HarmonicRegression operator()(std::span<const double> values) const;

 private:
  [[nodiscard]] std::vector<double> smooth(std::span<const double> values) const;
  [[nodiscard]] std::vector<double> periods_of(std::span<const double> coefficients) const;

  std::vector<double> times_;
  Range period_;
  double expected_period_;
  Trend trend_;
  int order_ = 0;
  std::vector<double> smoother_;
};

}  // namespace gpcycle
