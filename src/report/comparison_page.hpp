#pragma once

#include "report/comparison_summary.hpp"

namespace gpcycle {

/// A comparison as one page that works offline, and stays under 20 MB.
void write_page(PendingFile& file, const ComparisonSummary& summary);

}  // namespace gpcycle
