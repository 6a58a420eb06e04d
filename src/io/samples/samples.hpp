#pragma once

#include <stdexcept>

#include "io/samples/roster.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {

/// The sample table as `gpcycle inspect` shows it.
struct SampleListing {
  /// In the input's order, under names that differ, with NaN for a time that is not known.
  SampleTable table;
  /// What each column was taken for, and where it came from.
  std::vector<std::pair<std::string, std::string>> explanations;
  /// The samples of a sheet for several files that this file lacks.
  std::vector<std::string> sheet_only{};
};

/// The samples in use, by ascending time and otherwise in the table's order.
struct Samples {
  std::vector<std::size_t> indices;  ///< of their candidates
  SampleTable table;
  SampleListing listing;
  std::vector<std::size_t> left_out;  ///< candidates that --columns or --samples excluded
  std::vector<std::string> notes;
  bool unwrapped = false;  ///< the days were told by the table's order
};

/// A refusal that an edited sample table would overcome, with the table as far as it was read.
class UnreadSamples : public std::invalid_argument {
 public:
  UnreadSamples(const std::string& message, SampleListing draft);

  std::string cause;
  SampleListing listing;
};

/// Decides which candidates are samples, when they were taken and what else sets them apart, or
/// refuses and names the option that would decide.
Samples find_samples(Roster roster, const SampleOptions& options);

/// The distinct cells of the table's column `condition`, in order of appearance.
std::vector<std::string> conditions_in(const SampleTable& table);

}  // namespace gpcycle
