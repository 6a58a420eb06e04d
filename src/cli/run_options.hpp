#pragma once

#include "cli/command.hpp"
#include "io/tables/table.hpp"
#include "study/settings.hpp"

namespace gpcycle {

struct RunOptions {
  std::string input, output;
  TableOptions table;
  std::string time_unit;  ///< empty to keep the input's
  std::string annotation;

  /// Complete but for the bounds and the domain, which settings_for() fills in.
  AnalysisSettings analysis;
  std::optional<Range> period, domain, lengthscale, lengthscale_periodic, lengthscale_aperiodic;
  std::optional<Range> noise_variance = analysis.bounds.noise_variance;
  bool exact = false, full_search = false;

  CallSettings call;
  std::string labels = "cosopt";
  std::optional<std::size_t> labels_top;

  bool metacycle = false, no_report = false;
  std::optional<int> threads;
  std::string instruction_set = "auto";
  double max_seconds = HUGE_VAL;
  bool restart = false, quiet = false;

  void declare(Command& command);

  /// Converts the catalogue's times if they are not in the unit that the period is in, and
  /// returns the name of that unit, or nothing if it is not known.
  std::string settle_time_unit(Catalogue& catalogue) const;
  [[nodiscard]] AnalysisSettings settings_for(const Design& design) const;
};

}  // namespace gpcycle
