#pragma once

#include "study/plan.hpp"
#include "study/preparation.hpp"
#include "study/results.hpp"
#include "study/terms.hpp"

namespace gpcycle {

/// Fills in each sample's correlation, noise and principal components, and the genes' scatter of
/// noise against level. The genes can all be fitted. Returns warnings about the samples.
std::vector<std::string> check_samples(std::span<const PreparedGene> genes, const Plan& plan,
                                       const ConditionTerms& conditions, Checks& checks);

}  // namespace gpcycle
