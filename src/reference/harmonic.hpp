#pragma once

#include <span>
#include <vector>

#include "base/matrix.hpp"

namespace gpcycle {

/// level + Σ (cosine · cos 2πt/period + sine · sin 2πt/period): the curve that a baseline fits.
struct HarmonicCurve {
  struct Wave {
    double period, cosine, sine;
  };
  double level = 0;
  std::vector<Wave> waves;

  [[nodiscard]] double operator()(double time) const;
};

struct HarmonicRegression {
  HarmonicCurve curve;
  double residual_squares = 0;
  double p_value = 1;  ///< of the F test against a constant
};

/// Least squares at the given periods. With one period this is the cosinor test.
HarmonicRegression regress_on_periods(std::span<const double> times, std::span<const double> values,
                                      std::span<const double> periods);

enum class Trend { remove_line, remove_mean };

/// The residuals about the least-squares line, or about the mean.
std::vector<double> detrend(std::span<const double> times, std::span<const double> values,
                            Trend trend);

inline Vector centred(std::span<const double> values) {
  return as_vector(values).array() - as_vector(values).mean();
}

}  // namespace gpcycle
