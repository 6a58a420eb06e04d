#pragma once

#include <array>
#include <vector>

#include "base/matrix.hpp"

namespace gpcycle {

/// How much noisier each condition is than the others, in one gene. Given the gene's level of
/// noise, each condition's variance is a scaled inverse χ² about it, with one of these degrees of
/// freedom: from equal variances to unrelated ones.
class NoiseRatios {
 public:
  static constexpr std::array<double, 4> likenesses{2000, 20, 6, 2};

  /// The conditions' residual variances, each over its expected one, and their degrees of freedom,
  /// which may be 0.
  NoiseRatios(const Vector& variances, const Vector& degrees);

  /// For each likeness, less a constant.
  [[nodiscard]] const Vector& log_likelihoods() const { return log_likelihoods_; }

  /// Of the logarithm of each variance, less their mean.
  struct Posterior {
    Vector means, variances;
  };
  [[nodiscard]] Posterior posterior(const std::vector<double>& shares) const;

 private:
  Vector log_likelihoods_;
  Matrix means_, squares_;  ///< likenesses × conditions
};

}  // namespace gpcycle
