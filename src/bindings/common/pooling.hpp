#pragma once

#include "study/options.hpp"
#include "study/sample_table.hpp"

namespace gpcycle::bindings {

/// Refuses a run that would pool conditions, and warns of other groups that are pooled.
std::vector<std::string> check_pooling(const SampleTable& samples, const Options& options,
                                       bool comparing);

/// Whether samples that agree in `groups` differ in `cells`.
bool splits(const std::vector<std::string>& groups, const std::vector<std::string>& cells);

}  // namespace gpcycle::bindings
