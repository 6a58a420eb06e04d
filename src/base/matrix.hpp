#pragma once

#include <Eigen/Core>
#include <span>

namespace gpcycle {

/// Row-major, because the vectorised routines work along rows.
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Vector = Eigen::VectorXd;
using Index = Eigen::Index;
using Times = std::span<const double>;

inline Eigen::Map<const Vector> as_vector(std::span<const double> values) {
  return {values.data(), std::ssize(values)};
}

}  // namespace gpcycle
