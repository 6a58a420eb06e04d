#pragma once

#include "report/overview.hpp"

namespace gpcycle {

struct CheckedSamples {
  const SampleTable& samples;
  const Checks& checks;
  Range period;
  std::string time_unit;
  bool counts;
  std::vector<int> conditions{};  ///< to colour them by, in place of the time
};

/// Each sample's library size, missing share and correlation, and the principal components.
std::vector<Figure> sample_figures(const CheckedSamples& results);

/// The genes' noise against their level, with the prior's trend; and the weights of the p-values.
std::vector<Figure> noise_figures(const FinishedRun& results);

}  // namespace gpcycle
