#pragma once

#include "model/differences/coefficients.hpp"

namespace gpcycle {

/// A series of n samples with its nuisance taken out, by weighted least squares.
class Regression {
 public:
  /// NaN is a gap. `weights` are 1 over each sample's noise SD. `nuisance` has a row for each term
  /// that may be added in any amount. The weighted noise has the covariance I + effectsᵀ·effects.
  Regression(const Vector& values, Vector weights, const Matrix& nuisance, const Matrix& effects);

  /// What the series says of the coefficients of `waves` (n × block) in each sample's condition.
  [[nodiscard]] Coefficients coefficients(const Matrix& waves, std::span<const int> conditions,
                                          Index count) const;

  /// A sum of the nuisance's coefficients is `value` − slopes·β, with noise of this variance.
  struct Level {
    double value, variance;
    Vector slopes;
  };
  /// One for each row of `sums`, which says how much of each term it takes.
  [[nodiscard]] std::vector<Level> levels(const Matrix& sums, const Matrix& waves,
                                          std::span<const int> conditions, Index count) const;

  /// Of each term of the nuisance; 0 for one that adds nothing to those before it.
  [[nodiscard]] Vector amounts() const { return recipes_.transpose().lazyProduct(loadings_); }
  /// Weighted, and 0 at the gaps.
  [[nodiscard]] Vector residuals() const { return rest_.head(weights_.size()); }
  /// The share of each sample's noise that stays in its residual.
  [[nodiscard]] Vector residual_shares() const;

 private:
  [[nodiscard]] Matrix overlaps(const Matrix& waves, std::span<const int> conditions,
                                Index count) const;

  Vector weights_;  ///< 0 at the gaps
  Matrix basis_;    ///< orthonormal rows, over the samples and then a column for each effect
  Matrix recipes_;  ///< of those rows, from the nuisance's terms
  Vector loadings_, rest_;
  double degrees_ = 0;
};

}  // namespace gpcycle
