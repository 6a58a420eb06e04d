#pragma once

#include <cstddef>

namespace gpcycle::simd {

/// A view of a row-major matrix.
template <typename T>
struct Block {
  T* data;
  std::ptrdiff_t rows, columns, stride;

  [[nodiscard]] T* row(std::ptrdiff_t i) const { return data + i * stride; }
  [[nodiscard]] Block part(std::ptrdiff_t top, std::ptrdiff_t left, std::ptrdiff_t height,
                           std::ptrdiff_t width) const {
    return {row(top) + left, height, width, stride};
  }
  operator Block<const T>() const { return {data, rows, columns, stride}; }
};

enum class Update { assign, add, subtract };

/// out (m × n) is set to, or changed by, leftᵀ · right, with left k × m and right k × n.
/// Each entry is summed in the order of k, so it does not depend on the size of the others.
void transposed_product(Block<double> out, Update update, Block<const double> left,
                        Block<const double> right);
void transposed_product(Block<float> out, Update update, Block<const float> left,
                        Block<const float> right);

/// Turns [A | B] into [U | U⁻ᵀB], where A = UᵀU is the leading square and only its upper triangle
/// matters. A pivot that is not positive gives a row of zeros and the result false.
bool eliminate(Block<double> system);

/// Runs `rounds` rounds of independent single-precision multiply-adds and returns the number of
/// floating-point operations done. Timing it measures the core's peak rate.
double saturate_arithmetic(std::size_t rounds);

/// The columns that innovations() takes come in multiples of this.
constexpr std::ptrdiff_t column_group = 4;

/// Runs one Kalman filter, with a state of `order` entries from 1 to 3, down every column of `in`.
///
/// Each row of `steps` is a transition Φ (by rows), a gain k and a weight w. From m = 0, a step is
///   m ← Φ m,   v = in − m₀,   out = w v,   m ← m + k v.
void innovations(int order, Block<const double> steps, Block<const double> in, Block<double> out);

// Both routines take sampled paths as the columns of a block whose width is a multiple of 16.

/// The variance over the rows of mean + path, and of mean − path, for each column.
/// `mean` has one entry a row and sums to zero.
void mirrored_variances(Block<const float> paths, const float* mean, float* plus, float* minus);

/// For each column, one cycle of a smooth curve: the fractional row of its peak, and half the
/// distance from its trough to its peak.
void cycle_extremes(Block<const float> paths, float* peak_rows, float* amplitudes);

}  // namespace gpcycle::simd
