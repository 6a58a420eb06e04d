#pragma once

#include "study/comparison/changes.hpp"
#include "study/survey/noise_model.hpp"

namespace gpcycle {

/// Compares the conditions in one gene at a time. Threads may share it.
class Comparer {
 public:
  /// Keeps a reference to the settings, so that it sees what is learnt after it is made.
  explicit Comparer(const AnalysisSettings& chosen);

  /// Fills a rhythm for each condition, and a pair for each but the control. Whatever goes wrong
  /// with the gene itself ends in a status.
  [[nodiscard]] ComparedGene compare(std::span<const double> raw_values,
                                     std::span<ConditionRhythm> rhythms,
                                     std::span<PairChange> pairs) const;

  // For learning the context, from genes that can be fitted.
  void use_effects(const Terms& effects) { effects_ = as_matrix(effects); }
  void use_weights(const std::vector<double>& weights);
  void use_prior(const VariancePrior& prior);
  [[nodiscard]] ConditionNoise noise_of(const PreparedGene& gene) const {
    return {gene, layout, harmonics_, weights_};
  }
  [[nodiscard]] GeneVariance variance_of(const PreparedGene& gene) const;
  /// The log Bayes factor of each trial period, then 0 for no rhythm, then that of a trend.
  [[nodiscard]] Vector period_evidence(const PreparedGene& gene) const;

  /// As shape_evidence(), for all the conditions at the central period.
  [[nodiscard]] Vector shapes_of(const PreparedGene& gene) const;
  /// 1 over each unit's noise SD, within its condition.
  [[nodiscard]] const Vector& weights() const { return weights_; }

  const AnalysisSettings& settings;
  const ComparisonLayout layout;
  const std::vector<double> periods;

 private:
  class Fit;
  [[nodiscard]] std::vector<AtPeriod> likely_periods(const Fit& fit) const;

  Matrix harmonics_, effects_, central_waves_;
  Vector weights_ = Vector::Ones(std::ssize(layout.times));
  std::vector<Matrix> waves_;
  std::optional<UsualVariance> usual_;
};

}  // namespace gpcycle
