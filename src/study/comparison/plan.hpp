#pragma once

#include "study/plan.hpp"
#include "study/terms.hpp"

namespace gpcycle {

/// What the genes of a comparison share, learnt from all of them before any is dealt.
struct ComparisonContext {
  /// Each condition's usual noise. It is empty if each gene stands alone, and so is `variance`.
  std::vector<VariancePrior> trends{};
  /// Of a gene's noise once its conditions are weighted.
  std::optional<VariancePrior> variance{};
  Terms effects{};
  std::vector<double> likeness_shares{0.4, 0.2, 0.2, 0.2};  ///< see NoiseRatios
  std::vector<double> period_shares{};
};

/// All that a gene's numbers depend on.
struct ComparisonSettings {
  AnalysisSettings analysis;  ///< its nuisance lacks the conditions, and subjects that are `levels`
  std::vector<double> times;
  std::vector<int> conditions;  ///< of each sample, with 0 for the control
  /// Which samples share a level: those of a condition or, if its subjects are its own, of a
  /// subject.
  std::vector<int> levels;
  ComparisonContext context{};

  [[nodiscard]] int condition_count() const { return std::ranges::max(conditions) + 1; }
  /// Of one condition's samples.
  [[nodiscard]] std::vector<double> times_of(int condition) const;
};

/// What the compared values are, for an axis.
inline std::string value_label(const ComparisonSettings& settings) {
  AnalysisSettings analysis = settings.analysis;
  if (settings.levels != settings.conditions) analysis.nuisance.emplace_back();
  return value_label(analysis);
}

/// A comparison as the samples and the options settle it, before any value is seen.
struct ComparisonPlan {
  /// The samples are in time order. Throws std::invalid_argument if they cannot be compared.
  ComparisonPlan(SampleTable table, const Options& options);

  Plan common;  ///< of all the samples together
  std::vector<std::string> conditions;
  ComparisonSettings settings;  ///< with no context yet
  ConditionTerms terms;
  std::vector<std::string> warnings;
};

/// The options with a control: unless they name one, the condition of the first sample given.
Options with_control(Options options, const SampleTable& as_given);

}  // namespace gpcycle
