#pragma once

#include "io/samples/samples.hpp"

namespace gpcycle {

struct SheetTimes {
  std::vector<std::string> texts;       ///< for each candidate; empty if the sheet omits it
  std::vector<std::string> conditions;  ///< likewise, from a column such as "genotype"
  std::string unit;
  std::vector<std::string> notes;
  std::vector<std::vector<Fact>> facts;  ///< for each candidate, from the other columns
};

/// Looks the candidates up in a table of sample names and times.
SheetTimes read_sample_sheet(const SampleOptions& options,
                             const std::vector<SampleCandidate>& candidates);

}  // namespace gpcycle
