#pragma once

#include "io/samples/roster.hpp"

// Tables with several columns for each sample, such as MaxQuant's "Peptides ZT4" and "LFQ intensity
// ZT4". The measure is `chosen`, or else the best of MaxQuant's and FragPipe's that is there.
namespace gpcycle {

/// Lets the columns of the measure answer to their samples' names alone.
void name_measured_samples(Roster& roster, const std::string& chosen);

/// Leaves out the other measures of the same samples.
void keep_one_measure(Roster& roster, const std::string& chosen);

}  // namespace gpcycle
