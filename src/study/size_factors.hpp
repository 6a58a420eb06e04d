#pragma once

#include "study/plan.hpp"
#include "study/terms.hpp"

namespace gpcycle {

/// How deeply each sample was sequenced, with a geometric mean of 1. `counts` has whole genes, end
/// to end. Throws std::invalid_argument if a sample has no counts where the others have.
std::vector<double> size_factors(std::span<const double> counts, const Plan& plan,
                                 const ConditionTerms& conditions,
                                 std::vector<std::string>& warnings);

}  // namespace gpcycle
