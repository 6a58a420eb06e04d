#pragma once

#include "study/comparison/layout.hpp"
#include "study/comparison/plan.hpp"

namespace gpcycle {

/// Warnings about conditions that differ in ways which a comparison would misread: in their scales
/// or their periods. The genes are a fair sample of those that can be fitted.
std::vector<std::string> comparison_cautions(std::span<const UnitValues> genes,
                                             const ComparisonSettings& settings,
                                             const std::vector<std::string>& names);

}  // namespace gpcycle
