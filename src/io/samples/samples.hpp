#pragma once

#include <stdexcept>

#include "data/dataset.hpp"
#include "io/samples/roster.hpp"

namespace gpcycle {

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

}  // namespace gpcycle
