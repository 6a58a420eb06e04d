#pragma once

#include "base/matrix.hpp"
#include "kernel/shape.hpp"

namespace gpcycle {

/// The Matérn kernel of unit variance. Its functions throw std::invalid_argument unless the length
/// scale is positive and every number is finite.
struct Matern {
  Smoothness smoothness = Smoothness::three_halves;
  double lengthscale = 1;

  /// κ = √(2ν)/θ.
  [[nodiscard]] double decay_rate() const;
  /// The constant c in the spectral density c / (κ² + ω²)^(ν + 1/2).
  [[nodiscard]] double spectral_constant() const;

  [[nodiscard]] double operator()(double lag) const;
  /// ∂k/∂log θ.
  [[nodiscard]] double slope(double lag) const;

  /// k(xᵢ, yⱼ). Fastest when y ascends.
  [[nodiscard]] Matrix covariance(Times x, Times y) const;
  /// ∂k(xᵢ, yⱼ)/∂log θ.
  [[nodiscard]] Matrix covariance_slope(Times x, Times y) const;
};

}  // namespace gpcycle
