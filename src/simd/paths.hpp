#pragma once

#include "simd/dense.hpp"

namespace gpcycle::simd {

// Both routines take sampled paths as the columns of a block whose width is a multiple of 16.

/// The variance over the rows of mean + path, and of mean − path, for each column.
/// `mean` has one entry a row and sums to zero.
void mirrored_variances(Block<const float> paths, const float* mean, float* plus, float* minus);

/// For each column, one cycle of a smooth curve: the fractional row of its peak, and half the
/// distance from its trough to its peak.
void cycle_extremes(Block<const float> paths, float* peak_rows, float* amplitudes);

}  // namespace gpcycle::simd
