#pragma once

#include <cmath>
#include <cstdint>
#include <stdexcept>

#include "kernel/shape.hpp"

namespace gpcycle {

/// K = σ_p² k_p(θ_p, λ) + σ_a² k_a(θ_a, λ) + τ² I. All are finite. The variances may be 0; the
/// length scales and the period are positive.
struct Parameters {
  double variance_periodic = 0;
  double lengthscale_periodic = 0;
  double variance_aperiodic = 0;
  double lengthscale_aperiodic = 0;
  double noise_variance = 0;
  double period = 0;
};

/// What is fixed about the Gaussian process.
struct Model {
  Smoothness periodic = Smoothness::three_halves;
  Smoothness aperiodic = Smoothness::three_halves;
  int harmonics = 20;
  /// Must cover every time at which the process is observed or predicted, unless σ_a² is 0, and
  /// should be no shorter than the period.
  Range domain;
  /// Prior variances of an optional level and slope, which count as aperiodic. The slope is
  /// measured from the centre of the domain, per half of its width.
  double constant_variance = 0;
  double slope_variance = 0;
};

enum class Parts {
  separate,      ///< each part has its own σ² and θ
  shared,        ///< one σ² and θ for both
  periodic_only  ///< σ_a² = 0
};

/// Where the fit may look. A range of one value fixes its parameter. Only a variance's range may
/// start at 0 or end at infinity.
struct Bounds {
  Range period{20, 28};
  Range lengthscale_periodic{10, 60};
  Range lengthscale_aperiodic{10, 60};
  Range noise_variance{1e-5, 0.75};
  Range variance_periodic{0, HUGE_VAL};
  Parts parts = Parts::separate;
  /// Variances well below this are searched on a linear scale, so that they can reach zero.
  double small_variance = 0.1;
};

struct FitOptions {
  int starts = 16;
  std::uint64_t seed = 1;
  /// Tabulate the kernels, which pays when many series share the design; or, for a long record,
  /// filter them. Without it, every deviance is found by dense algebra.
  bool tabulate = true;
  /// Drop a search once it has joined a better one or fallen hopelessly behind.
  bool prune = true;
};

struct Fit {
  Parameters parameters;
  /// Infinite if no search found a positive definite covariance.
  double deviance = HUGE_VAL;
};

/// Throws std::invalid_argument unless these can be the bounds of a period.
constexpr void require_period_range(Range period) {
  if (period.low > 0 && period.low <= period.high && period.high < HUGE_VAL) return;
  throw std::invalid_argument("the range of the period must be finite, with 0 < low <= high");
}

/// The ratio of a period range's centre to 24: circadian defaults are multiplied by it.
constexpr double time_scale(Range period) {
  require_period_range(period);
  return period.centre() / 24;
}

/// The record, lengthened if need be to the longest period: on a shorter domain the harmonics
/// are nearly dependent and their Gram matrix is singular.
constexpr Range default_domain(Range record, Range period) {
  require_period_range(period);
  const bool ordered = record.width() >= 0 && record.width() < HUGE_VAL;
  if (!ordered) throw std::invalid_argument("the record must be finite, with low <= high");
  return {record.low, record.width() < period.high ? record.low + period.high : record.high};
}

}  // namespace gpcycle
