#pragma once

#include "model/differences/noise_ratios.hpp"
#include "model/differences/regression.hpp"
#include "study/design/comparison_layout.hpp"

// How noisy each condition is in one gene, and what that leaves in doubt.
namespace gpcycle {

/// Each condition's mean, on the data's scale, and its residuals about a rhythm of its own.
struct ConditionNoise {
  /// `harmonics` are the layout's separate ones, and `weights` those of its units.
  ConditionNoise(const PreparedGene& gene, const ComparisonLayout& layout, const Matrix& harmonics,
                 const Vector& weights);

  Vector means, variances, degrees;
  /// A condition whose values are all alike, as a knocked-out gene's zeros are, says nothing of the
  /// noise. It is given the others' mean, which is `level`, and its degrees of freedom go here.
  double level, silent_degrees = 0;

  /// The logarithm of each condition's usual variance at its mean, less the mean of those.
  [[nodiscard]] Vector usual(const std::vector<VariancePrior>& trends) const;
  [[nodiscard]] NoiseRatios ratios(const std::vector<VariancePrior>& trends) const;
};

struct Weighting {
  Weighting(const ConditionNoise& noise, const ComparisonLayout& layout,
            const ComparisonContext& context);

  /// The degrees of freedom that stand for `degrees` in a test of these conditions against one
  /// another, or of one alone, since their weights are estimates (after Satterthwaite and Welch).
  [[nodiscard]] double degrees_for(std::span<const Index> tested, double degrees) const;

  Vector of_units;  ///< 1 over their noise SDs, with a geometric mean of 1 over the conditions

 private:
  Vector information_;      ///< each condition's sum of squared weights
  Vector residual_shares_;  ///< of the degrees of freedom
  Vector doubts_;           ///< the variance of each condition's log variance
};

}  // namespace gpcycle
