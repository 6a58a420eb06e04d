#pragma once

#include "bindings/common/request.hpp"
#include "study/options.hpp"

namespace gpcycle::bindings {

/// The samples in the caller's order, with their times read and, for a comparison, a column
/// `condition`.
SampleTable samples_of(const Request& request);

/// Refuses a run that would pool conditions, and warns of other groups that are pooled.
std::vector<std::string> check_pooling(const SampleTable& samples, const Options& options,
                                       bool comparing);

}  // namespace gpcycle::bindings
