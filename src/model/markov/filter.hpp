#pragma once

#include <vector>

#include "kernel/matern.hpp"
#include "model/core/algebra.hpp"

namespace gpcycle {

/// Times that do not descend, and the number of samples that each one's value is the mean of.
/// A count of 0 marks a time that is only asked about.
struct Sampling {
  Sampling(std::vector<double> at, std::vector<int> samples);

  [[nodiscard]] Index size() const { return std::ssize(times); }

  std::vector<double> times;
  std::vector<int> counts;
  /// The distinct steps, and for each time the one that leads to it. Most records have only a few.
  std::vector<double> steps;
  std::vector<int> step_to;
};

/// A Matérn process and white noise, whose sum is Markov in a few dimensions. If its smoothness is
/// 3/2 it may have a rough companion too, of smoothness 1/2.
struct MarkovProcess {
  Matern smooth;
  double variance = 0;
  double noise_variance = 1;
  double rough_variance = 0;
  double rough_lengthscale = 1;
};

/// A matrix of zeros with room for this many columns, and as many more as a filter needs.
Matrix filter_columns(Index rows, Index columns);

/// columnsᵀ · columns.
Matrix gram_of(const Matrix& columns);

/// The Kalman filter of a process, whose covariance at the times is S = LLᵀ. Everything here takes
/// time and memory in proportion to the times.
class Filter {
 public:
  /// Only a filter that keeps its covariances can be smoothed.
  Filter(const Sampling& sampling, const MarkovProcess& process, bool keep_covariances = false);

  /// Of S; not finite if rounding has made it singular.
  [[nodiscard]] double log_determinant() const { return log_determinant_; }
  /// L⁻¹ · columns, for a matrix from filter_columns().
  [[nodiscard]] Matrix whiten(const Matrix& columns) const;

  /// One step, padded with zeros to three dimensions. The state's first entry is the process.
  struct Step {
    Eigen::Matrix3d transition;  ///< from the time before
    Eigen::Matrix3d covariance;  ///< of the state, given the values before
    Eigen::Vector3d gain;
    double precision;  ///< of the value, given those before
  };
  [[nodiscard]] Step step(Index i) const;
  /// What the state is multiplied by to give the smooth process alone.
  [[nodiscard]] Eigen::Vector3d smooth_part() const { return {1, 0, rough_ ? -1.0 : 0.0}; }

 private:
  template <int Smooth, bool Rough>
  void run(const Sampling& sampling, const MarkovProcess& process);

  bool rough_;
  int order_;
  Matrix steps_;  ///< as simd::innovations reads them
  std::vector<Eigen::Matrix3d> covariances_;
  double log_determinant_ = 0;
};

}  // namespace gpcycle
