#pragma once

#include "io/samples/roster.hpp"

namespace gpcycle {

/// Adds the columns of the --samples sheet, or of a GEO series matrix, to the roster, before its
/// own. Samples that the sheet omits are left out.
void join_sample_sheet(Roster& roster, const Grid& grid, bool lists_others);

/// Whether one column of the sheet has a name of these samples in most of its rows.
bool sheet_lists_samples(const Grid& grid, const Roster& roster);

}  // namespace gpcycle
