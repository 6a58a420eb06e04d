#pragma once

#include "kernel/matern.hpp"

namespace gpcycle {

/// The split k = k_p + k_a of a Matérn kernel on a domain, where k_p(x, y) = F(x)ᵀ G⁻¹ F(y)
/// reproduces the span F of the first q harmonics and G is their Gram matrix in the RKHS of k.
///
/// k_p does not depend on the basis chosen for that span. This one is the real and imaginary parts
/// of √c·exp(iw(t − centre)) / (κ + iw)^m, which the operator (κ + d/dt)^m maps to plain cosines
/// and sines. G is then well conditioned whenever the domain is at least one period long.
///
/// The functions throw std::invalid_argument unless the period, the length scale, the number of
/// harmonics and the domain's width are positive, and every number is finite.
struct KernelSplit {
  Matern matern;
  double period = 1;
  int harmonics = 20;
  Range domain;

  enum class Variable { log_lengthscale, log_period };

  /// F at each time: 2q × n, the q real parts first.
  [[nodiscard]] Matrix basis(Times times) const;
  [[nodiscard]] Matrix basis_slope(Times times, Variable variable) const;

  /// G in closed form: 2q × 2q.
  [[nodiscard]] Matrix gram() const;
  [[nodiscard]] Matrix gram_slope(Variable variable) const;

  /// k_p(xᵢ, yⱼ). Throws if the domain is so short that G cannot be factorised.
  [[nodiscard]] Matrix periodic(Times x, Times y) const;
  /// k_a(xᵢ, yⱼ). It is defined at any time, but is a valid kernel only inside the domain.
  [[nodiscard]] Matrix aperiodic(Times x, Times y) const;
};

}  // namespace gpcycle
