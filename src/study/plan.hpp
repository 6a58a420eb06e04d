#pragma once

#include "model/markov/long_record.hpp"
#include "model/series.hpp"
#include "study/sample_table.hpp"
#include "study/settings.hpp"

namespace gpcycle {

/// An analysis as the samples and the options settle it, before any value is seen.
struct Plan {
  /// The samples are in time order. Throws std::invalid_argument if they cannot be analysed so.
  Plan(SampleTable table, const Options& chosen);

  Options options;
  std::vector<std::string> notes;
  SampleTable samples;    ///< with their times in the unit of the period
  std::string time_unit;  ///< that unit; empty if it is not known
  Design design;
  AnalysisSettings settings;  ///< with no context yet
  std::vector<std::string> warnings;

  /// Whether its genes take the path that is linear in the times.
  [[nodiscard]] bool long_record() const { return is_long(design, settings.bounds.period); }
};

}  // namespace gpcycle
