#pragma once

#include "io/samples/samples.hpp"

namespace gpcycle {

/// The roster as a sample table, in its own order: `condition` if there are several, `subject`,
/// and then the other columns. A column is of numbers if every cell that is not missing is one.
SampleListing listing_of(const Roster& roster);

}  // namespace gpcycle
