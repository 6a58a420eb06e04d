#pragma once

#include "simd/dense.hpp"

namespace gpcycle::simd {

/// The columns that innovations() takes come in multiples of this.
constexpr std::ptrdiff_t column_group = 4;

/// Runs one Kalman filter, with a state of `order` entries from 1 to 3, down every column of `in`.
///
/// Each row of `steps` is a transition Φ (by rows), a gain k and a weight w. From m = 0, a step is
///   m ← Φ m,   v = in − m₀,   out = w v,   m ← m + k v.
void innovations(int order, Block<const double> steps, Block<const double> in, Block<double> out);

}  // namespace gpcycle::simd
