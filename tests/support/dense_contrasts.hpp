#pragma once

#include <Eigen/QR>

#include "base/matrix.hpp"

namespace gpcycle::test {

/// Orthonormal rows that span all that is orthogonal to the columns of `terms`.
inline Matrix dense_contrasts(const Matrix& terms) {
  const Eigen::ColPivHouseholderQR<Matrix> factors(terms);
  const Matrix basis = factors.householderQ();
  return basis.rightCols(terms.rows() - factors.rank()).transpose();
}

}  // namespace gpcycle::test
