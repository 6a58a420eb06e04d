#pragma once

#include "io/samples/time_source.hpp"

namespace gpcycle {

/// Sets each sample's day, if the times are those of one day and a column tells days apart.
void find_days(Roster& roster, const SampleOptions& options, TimeSource& source);

/// Moves the samples of later days on by 24 h a day: by their `day`, or else where the clock
/// restarts in the table's order. Refuses a restart that could as well be a set of replicates.
/// Returns whether the table's order was used.
bool place_days(Roster& roster, const Levels& conditions, const TimeSource& source,
                Repeats repeats);

}  // namespace gpcycle
