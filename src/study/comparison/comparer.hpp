#pragma once

#include "study/comparison/estimates.hpp"

namespace gpcycle {

/// Compares the conditions in one gene at a time. Threads may share it.
class Comparer {
 public:
  explicit Comparer(ComparisonSettings chosen);

  /// Fills a rhythm for each condition, and a pair for each but the control. Whatever goes wrong
  /// with the gene itself ends in a status.
  [[nodiscard]] ComparedGene compare(std::span<const double> raw_values,
                                     std::span<ConditionRhythm> rhythms,
                                     std::span<PairChange> pairs) const;

  /// A gene's values as they are compared, with the subjects and covariates taken out.
  [[nodiscard]] std::vector<double> adjusted(std::span<const double> raw_values) const;

  // For learning the context, of a gene that can be fitted.
  [[nodiscard]] ConditionNoise noise_of(const UnitValues& gene) const {
    return {gene, layout, harmonics_};
  }
  [[nodiscard]] GeneVariance variance_of(const UnitValues& gene) const;
  /// The log Bayes factor of each trial period, then 0 for no rhythm, then that of a trend.
  [[nodiscard]] Vector period_evidence(const UnitValues& gene) const;

  const ComparisonSettings settings;
  const ComparisonLayout layout;
  const std::vector<double> periods;

 private:
  class Fit;
  [[nodiscard]] std::vector<AtPeriod> likely_periods(const Fit& fit) const;

  Matrix harmonics_, effects_, central_waves_;
  std::vector<Matrix> waves_;
  std::vector<double> usual_limits_;  ///< of a variance over the prior's, by degrees of freedom
};

}  // namespace gpcycle
