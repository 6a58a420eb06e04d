#pragma once

#include <span>
#include <vector>

namespace gpcycle {

/// How noisy genes usually are: each gene's variance is a scaled inverse χ² about a trend in its
/// mean (Smyth 2004).
struct VariancePrior {
  /// The knots of the trend, which is straight between them and level beyond. With one knot the
  /// means say nothing.
  std::vector<double> means, log_variances;
  double degrees = 0;

  [[nodiscard]] double log_variance_at(double mean) const;
};

/// A gene's residual variance. It is a logarithm so that values of any size fit.
struct GeneVariance {
  double mean, log_variance;
  int degrees;
};

/// Throws std::invalid_argument unless there is a gene, and each has finite values and a degree
/// of freedom.
VariancePrior fit_variance_prior(std::span<const GeneVariance> genes, bool with_trend);

}  // namespace gpcycle
