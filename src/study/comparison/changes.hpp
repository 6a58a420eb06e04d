#pragma once

#include "study/comparison.hpp"
#include "study/comparison/weighting.hpp"

namespace gpcycle {

/// A gene's coefficients at one of the trial periods.
struct AtPeriod {
  double period, prior, chance;
  const Matrix* waves;
  Coefficients coefficients;
};

/// All that is known of a gene once its noise is settled.
struct FittedGene {
  const PreparedGene& gene;
  const Regression& regression;
  const Weighting& weighting;
  std::vector<AtPeriod> periods;  ///< the likeliest first
  double variance, degrees;       ///< of the weighted noise
};

/// Fills in each condition's mean, amplitude, phase and curve, and each one's changes from the
/// control. They are averaged over the periods, and intervals are Student's.
void estimate_rhythms(const FittedGene& fitted, const ComparisonLayout& layout,
                      std::span<ConditionRhythm> rhythms, std::span<PairChange> pairs);

}  // namespace gpcycle
