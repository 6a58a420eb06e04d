#pragma once

#include "report/gene_data.hpp"
#include "report/page_parts.hpp"
#include "report/summary.hpp"

namespace gpcycle {

/// Writes report.html: one file that needs no network.
void write_page(const PageWriter& write, const Summary& summary, const CurveSource& curves);

}  // namespace gpcycle
