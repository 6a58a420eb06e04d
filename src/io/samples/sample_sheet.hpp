#pragma once

#include "io/samples/roster.hpp"

namespace gpcycle {

/// Adds the columns of the --samples sheet, or of a GEO series matrix, to the roster, before its
/// own. Samples that the sheet omits are left out.
void join_sample_sheet(Roster& roster, const SampleOptions& options);

}  // namespace gpcycle
