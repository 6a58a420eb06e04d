#pragma once

#include "report/overview.hpp"

namespace gpcycle {

/// The called genes' values over time, in the order of their peaks.
Figure heat_map(const FinishedRun& results, const std::vector<std::size_t>& called);

}  // namespace gpcycle
