#pragma once

#include "study/comparison.hpp"
#include "study/comparison/comparer.hpp"
#include "study/survey/survey.hpp"

namespace gpcycle {

// What a comparison does with all the genes together, before and after each is compared.

/// Warnings about conditions that differ in ways which a comparison would misread: in their scales
/// or their periods. The genes are a fair sample of those that can be fitted.
std::vector<std::string> comparison_cautions(std::span<const PreparedGene> genes,
                                             const Comparer& comparer,
                                             const std::vector<std::string>& names);

/// Learns from the survey's genes how noisy each sample and each condition is, the sample effects,
/// and the shares of the periods and of the differences' shapes. They go to the settings, which
/// must be the comparer's.
void learn_comparison(Survey& survey, const StudyDesign& design, Comparer& comparer,
                      AnalysisSettings& settings);

/// The third stage of a comparison: q-values, the ranking, categories and the chance of each
/// rhythm. With `weighted`, p-values are weighted by the genes' means.
void call_differences(Comparison& comparison, bool weighted);

}  // namespace gpcycle
