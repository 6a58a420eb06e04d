#pragma once

#include <span>

#include "base/matrix.hpp"
#include "model/series.hpp"

namespace gpcycle {

/// All that a likelihood needs of a series once its nuisance is taken out. Without gaps, `values`
/// are its r coordinates, each with unit white noise, and the other squares are pure noise.
struct Reduced {
  Vector values;
  /// g × r. Gaps leave the coordinates with the precision I − lostᵀ·lost, and `values` is then that
  /// precision times their least-squares estimate.
  Matrix lost;
  double squares = 0;  ///< of all the residuals
  int degrees = 0;     ///< of freedom that the residuals have
};

/// Takes a linear nuisance, such as the mean and each subject's level, out of series of n samples.
/// What is left is described in the few coordinates that any signal can reach, so the cost of
/// scoring it does not grow with the number of replicates.
class Contrasts {
 public:
  /// Each has a row of n for each term. The mean is always part of the nuisance. `weights` are 1
  /// over each sample's noise SD, or empty if those are equal. Terms and series are given as they
  /// are, and multiplied by the weights here, so the basis and the residuals are weighted.
  Contrasts(Index samples, const Matrix& nuisance, const Matrix& signals, Vector weights = {});

  /// r × n: orthonormal rows that span the signals, less the nuisance. If nothing of them is left,
  /// it is one row of zeros.
  [[nodiscard]] const Matrix& basis() const { return basis_; }
  /// The coordinates of each row: k × r.
  [[nodiscard]] Matrix coordinates(const Matrix& rows) const;
  /// Of a complete series.
  [[nodiscard]] int degrees() const { return static_cast<int>(basis_.cols() - nuisance_.rows()); }
  /// For each sample, the share of its noise that stays in its residual: in a complete series, or
  /// in one with the gaps that these values have.
  [[nodiscard]] Vector residual_shares(std::span<const double> values = {}) const;

  /// The rows that would be these once they were weighted.
  [[nodiscard]] Matrix unweighted(const Matrix& rows) const;

  /// NaN is a gap. If asked for, the residuals are 0 there.
  [[nodiscard]] Reduced reduce(std::span<const double> values, Vector* residuals = nullptr) const;

 private:
  [[nodiscard]] Matrix weighted(const Matrix& rows) const;
  void remove_nuisance(Vector& values) const;

  Vector weights_;
  Matrix nuisance_;  ///< orthonormal rows
  Matrix basis_;
};

/// times × samples: 1 where the sample was taken at the time.
Matrix time_indicators(const Design& design);

}  // namespace gpcycle
