#pragma once

#include "io/samples/roster.hpp"

// What the parts of sample names stand for, besides the time.
namespace gpcycle {

/// Each has a cell for each sample, or none if the names have no such part that varies.
struct NameParts {
  Cells day, subject, replicate;
  Cells rest;  ///< what nothing explains, and so may be a condition
  /// A part, such as "WT2", that was read as a replicate although no word says so.
  std::string assumed;
};

/// Takes apart the text before and after each time. `times` has a level for each sample's time.
/// With `assume`, numbers and letters that count off samples are replicates; without it, only those
/// after a word such as "rep".
NameParts split_names(const std::vector<TimeLabel>& labels, const Levels& times, bool assume);

}  // namespace gpcycle
