#pragma once

#include "report/comparison_summary.hpp"
#include "report/page_parts.hpp"

namespace gpcycle {

/// A comparison as one page that works offline, and stays under 20 MB.
void write_page(const PageWriter& write, const ComparisonSummary& summary);

}  // namespace gpcycle
