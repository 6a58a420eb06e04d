#pragma once

#include "model/markov/filter.hpp"

namespace gpcycle {

/// A process's smooth part on a grid of times, given values at other times.
class Smoother {
 public:
  /// Each of the columns is a series of values at the sampling's times. The grid is in any order.
  Smoother(const Sampling& sampling, const MarkovProcess& process, const MatrixRef& columns,
           Times grid);

  /// Between the times of the grid. It alone takes the square of their number.
  [[nodiscard]] Matrix covariance() const;

  Matrix means;  ///< grid × columns
  Vector variances;

 private:
  /// The covariance of an earlier time with a later is leaving · Π carried · arriving.
  struct Link {
    Index place;  ///< in the grid
    Eigen::RowVector3d leaving;
    Eigen::Matrix3d carried;  ///< from the link before
    Eigen::Vector3d arriving;
  };
  std::vector<Link> links_;  ///< in time order
};

}  // namespace gpcycle
