#pragma once

#include "bindings/common/request.hpp"

namespace gpcycle::bindings {

/// The samples in the caller's order, with their times read and, for a comparison, a column
/// `condition`.
SampleTable samples_of(const Request& request, std::vector<std::string>& notes);

}  // namespace gpcycle::bindings
