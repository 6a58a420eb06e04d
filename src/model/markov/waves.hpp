#pragma once

#include "model/core/covariance.hpp"
#include "model/markov/filter.hpp"

namespace gpcycle {

// The model in a form that suits a long record. With the columns W holding plain cosines and sines,
// and any level and slope, its covariance is
//   K = S + W (LₐᵀLₐ − LᵣᵀLᵣ) Wᵀ,
// where S is the Matérn process with noise. Lₐ adds the periodic part and the trend, and Lᵣ removes
// from the Matérn process what is periodic in it.

/// The number of W's columns: the cosine of each harmonic, their sines, then any two of the trend.
Index wave_count(const Model& model);
/// W at these times, as filter_columns() makes it, with room for one more column after its own.
Matrix wave_columns(const Model& model, double period, Times times);

MarkovProcess process_of(const Model& model, const Parameters& parameters);

/// The matrix D (2q × 2q) that turns plain waves into a split's basis, or into a derivative of it,
/// given that at the centre of the domain.
Matrix wave_gains(const Matrix& at_centre);

/// Woodbury's identity in two steps, so that only positive definite matrices are factorised. With
/// A = WᵀS⁻¹W, removing gives K₁⁻¹ = S⁻¹ + S⁻¹W R₁ᵀR₁ WᵀS⁻¹, where R₁ᵀR₁ = Lᵣᵀ(I − LᵣALᵣᵀ)⁻¹Lᵣ.
/// Adding then gives K⁻¹ = K₁⁻¹ − K₁⁻¹W R₂ᵀR₂ WᵀK₁⁻¹, with R₂ᵀR₂ = Lₐᵀ(I + LₐA₁Lₐᵀ)⁻¹Lₐ.
struct WaveUpdate {
  /// `gram` is XᵀS⁻¹X, where X is W and then the series y.
  WaveUpdate(const Model& model, const Parameters& parameters, const MatrixRef& gram);

  Matrix removed, added;       ///< R₁ and R₂
  Matrix removed_gram;         ///< R₁ WᵀS⁻¹X
  Matrix first_gram;           ///< XᵀK₁⁻¹X
  Matrix added_gram;           ///< R₂ WᵀK₁⁻¹X
  double log_determinant = 0;  ///< log|K| − log|S|; infinite if K is not positive definite

  /// yᵀK⁻¹y
  [[nodiscard]] double form() const {
    return first_gram.bottomRightCorner(1, 1)(0, 0) - added_gram.rightCols(1).squaredNorm();
  }
};

}  // namespace gpcycle
