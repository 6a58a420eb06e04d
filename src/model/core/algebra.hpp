#pragma once

#include "base/matrix.hpp"
#include "simd/dense.hpp"

// Eigen's matrices joined to the routines that pick their instruction set at run time.
namespace gpcycle {

using FloatMatrix = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A row-major matrix, or a block of one, as the vectorised routines see it.
template <typename Dense>
auto view(Dense&& matrix) {
  using Scalar = std::remove_pointer_t<decltype(matrix.data())>;
  return simd::Block<Scalar>{matrix.data(), matrix.rows(), matrix.cols(), matrix.outerStride()};
}

using MatrixRef = Eigen::Ref<const Matrix>;

/// leftᵀ · right.
inline Matrix cross(const MatrixRef& left, const MatrixRef& right) {
  Matrix product(left.cols(), right.cols());
  simd::transposed_product(view(product), simd::Update::assign, view(left), view(right));
  return product;
}

/// Changes the upper triangle of `out` by factorᵀ · factor; the lower one becomes meaningless.
inline void update_upper(simd::Block<double> out, simd::Update update,
                         simd::Block<const double> factor) {
  const Index band = out.rows > 256 ? 96 : 12;
  for (Index top = 0; top < out.rows; top += band) {
    const Index height = std::min(band, out.rows - top);
    const Index width = out.columns - top;
    simd::transposed_product(out.part(top, top, height, width), update,
                             factor.part(0, top, factor.rows, height),
                             factor.part(0, top, factor.rows, width));
  }
}

/// For A = UᵀU: U⁻ᵀB, and log|A|, which is infinite if A is not positive definite.
struct Whitened {
  Matrix values;
  double log_determinant;
};

/// Whitens the columns that follow a covariance in its rows. Returns its log determinant, which is
/// infinite if it is not positive definite.
inline double whiten_in_place(Matrix& system) {
  if (!simd::eliminate(view(system))) return HUGE_VAL;
  const Index n = system.rows();
  double log_determinant = 0;
  for (Index i = 0; i < n; i += 2) {  // in pairs, to halve the logarithms
    log_determinant += 2 * std::log(system(i, i) * (i + 1 < n ? system(i + 1, i + 1) : 1));
  }
  return log_determinant;
}

inline Whitened whiten(const MatrixRef& covariance, const MatrixRef& values) {
  const Index n = covariance.rows();
  Matrix system(n, n + values.cols());
  system.leftCols(n) = covariance;
  system.rightCols(values.cols()) = values;
  const double log_determinant = whiten_in_place(system);
  return {system.rightCols(values.cols()), log_determinant};
}

/// Of a positive definite matrix.
inline Matrix inverse_of(const Matrix& matrix) {
  const Matrix root = whiten(matrix, Matrix::Identity(matrix.rows(), matrix.rows())).values;
  return cross(root, root);
}

}  // namespace gpcycle
