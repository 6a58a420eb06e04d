#include "model/core/spectrum.hpp"

#include <Eigen/Eigenvalues>

#include "base/cancellation.hpp"
#include "base/random.hpp"
#include "model/core/algebra.hpp"

namespace gpcycle {

Spectrum spectrum_of(const Matrix& factor) { return symmetric_spectrum(cross(factor, factor)); }

Spectrum symmetric_spectrum(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  return {solver.eigenvalues().cwiseMax(0), solver.eigenvectors()};
}

// A wide factor F is first confined to a few directions that repeated products with FᵀF have
// turned towards the leading ones (subspace iteration).
Spectrum leading_spectrum(const Matrix& factor, Index count) {
  constexpr Index widest_solved_whole = 300;
  const auto leading = [count](const Spectrum& all) {
    const Index kept = std::min(count, all.values.size());
    Spectrum top{Vector::Zero(count), Matrix::Zero(count, all.values.size())};
    top.values.head(kept) = all.values.tail(kept).reverse();
    top.vectors.topRows(kept) = all.vectors.rightCols(kept).rowwise().reverse().transpose();
    return top;
  };
  if (factor.cols() <= widest_solved_whole) return leading(spectrum_of(factor));

  Random random(1, Stream::starts);
  Matrix directions(count + 10, factor.cols());
  for (double& entry : directions.reshaped()) entry = random.normal();
  const Matrix transposed = factor.transpose();
  for (int round = 0; round < 20; ++round) {
    directions = orthonormal_rows(cross(cross(transposed, directions.transpose()), factor), {});
    if (directions.rows() == 0) return {Vector::Zero(count), Matrix::Zero(count, factor.cols())};
  }
  const Spectrum within = leading(spectrum_of(cross(transposed, directions.transpose())));
  return {within.values, cross(within.vectors.transpose(), directions)};
}

// Gram and Schmidt's method. Projecting twice keeps the rows orthogonal to rounding error.
Matrix orthonormal_rows(const Matrix& rows, const Matrix& known) {
  Matrix basis = stacked(known, rows);
  Index size = known.rows();
  for (const auto& row : rows.rowwise()) {
    stop_if_cancelled();
    Eigen::RowVectorXd rest = row;
    for (int pass = 0; pass < 2; ++pass) {
      for (Index i = 0; i < size; ++i) rest -= rest.dot(basis.row(i)) * basis.row(i);
    }
    if (rest.norm() > 1e-8 * row.norm()) basis.row(size++) = rest.normalized();
  }
  return size > known.rows() ? Matrix(basis.middleRows(known.rows(), size - known.rows()))
                             : Matrix(0, rows.cols());
}

Matrix stacked(const Matrix& top, const Matrix& bottom) {
  if (top.rows() == 0 || bottom.rows() == 0) return top.rows() == 0 ? bottom : top;
  Matrix both(top.rows() + bottom.rows(), top.cols());
  both << top, bottom;
  return both;
}

}  // namespace gpcycle
