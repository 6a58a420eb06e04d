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

}  // namespace gpcycle::simd
