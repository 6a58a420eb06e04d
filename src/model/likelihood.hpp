#pragma once

#include "model/series.hpp"
#include "model/settings.hpp"

namespace gpcycle {

/// n log 2π + log|K| + yᵀK⁻¹y from the kernels themselves, or infinity if K is not positive
/// definite. If `gradient` is given it receives the derivatives by the three variances and by the
/// logarithms of the length scales and of the period.
/// Throws std::invalid_argument if an argument breaks the rules of its type.
double exact_deviance(const Model& model, const Series& series, const Parameters& parameters,
                      Parameters* gradient = nullptr);

/// The deviance less the log determinant and quadratic form of the times' means: the constant,
/// and all that the scatter of replicates contributes.
class ReplicateTerm {
 public:
  explicit ReplicateTerm(const Series& series);
  [[nodiscard]] double value(double noise_variance) const;
  [[nodiscard]] double slope(double noise_variance) const;

 private:
  double constant_;
  double degrees_;
  double squares_;
};

}  // namespace gpcycle
