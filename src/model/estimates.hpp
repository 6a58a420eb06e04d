#pragma once

#include <limits>

namespace gpcycle {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// The share of a series' variance that is periodic: its mean and SD over posterior paths.
struct Ratio {
  double mean = no_value;  ///< Var Z_p / (Var(Z_p + Z_a) + τ²)
  double sd = no_value;
  double latent_mean = no_value;  ///< Var Z_p / Var(Z_p + Z_a)
  double latent_sd = no_value;
};

/// An estimate with its 95% interval.
struct Estimate {
  double value = no_value;
  double low = no_value;
  double high = no_value;
};

/// A series' rhythm, averaged over the evidence's mixture.
struct Rhythm {
  Estimate period;
  /// The peak's time, counted from 0 modulo the period. The interval is not wrapped.
  Estimate phase;
  /// The time of the peak nearest the middle of the record, where it is known best.
  Estimate peak_time;
  /// Half the distance from trough to peak.
  Estimate amplitude;
};

}  // namespace gpcycle
