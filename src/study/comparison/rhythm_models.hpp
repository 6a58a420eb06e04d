#pragma once

#include "model/differences/coefficients.hpp"
#include "study/comparison.hpp"

// Tests and models of the conditions' rhythms (docs/method.md). In the coefficients, each
// condition's block has its harmonics and then its trend.
namespace gpcycle {

/// Whether these conditions' rhythms differ, and how likely each category is. The first is the
/// control. `shape_shares` are those of ComparisonContext.
Difference judge_difference(const Coefficients& conditions, std::span<const double> shape_shares);

/// 0 for no difference, and then the log Bayes factor of a difference of each of those shapes.
Vector shape_evidence(const Coefficients& conditions);

/// Whether one condition has a rhythm.
void judge_rhythm(const Coefficients& condition, ConditionRhythm& rhythm);

/// The log Bayes factors of a rhythm at one period: free in each condition, and shared by all.
double log_evidence_of_any(const Coefficients& conditions);
double log_evidence_of_shared(const Coefficients& conditions);
/// That of a straight trend.
double log_evidence_of_trend(const Coefficients& conditions);

}  // namespace gpcycle
