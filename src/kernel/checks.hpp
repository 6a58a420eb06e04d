#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "base/require.hpp"
#include "kernel/shape.hpp"

// Checks of arguments that the kernels and the model share. None lets a NaN through.
namespace gpcycle {

inline bool finite_positive(double value) { return value > 0 && value < HUGE_VAL; }

inline bool all_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

inline void require_finite_times(std::span<const double> times) {
  require(all_finite(times), "every time must be finite");
}

inline void require_period(double period) {
  require(finite_positive(period), "the period must be positive and finite");
}

inline void require_lengthscale(double lengthscale) {
  require(finite_positive(lengthscale), "a length scale must be positive and finite");
}

/// What a split of a kernel needs besides its Matérn kernel and its period.
inline void require_span(int harmonics, Range domain) {
  require(harmonics >= 1, "there must be at least one harmonic");
  require(finite_positive(domain.width()), "the domain must be finite, with low < high");
}

inline void require_independent_harmonics(bool gram_is_definite) {
  require(gram_is_definite,
          "the domain must be long enough to tell the harmonics apart: make it at least as long "
          "as the period");
}

}  // namespace gpcycle
