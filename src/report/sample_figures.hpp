#pragma once

#include "report/overview.hpp"

namespace gpcycle {

/// Each sample's library size, missing share and correlation, and the principal components.
std::vector<Figure> sample_figures(const FinishedRun& results);

/// The genes' noise against their level, with the prior's trend; and the weights of the p-values.
std::vector<Figure> noise_figures(const FinishedRun& results);

}  // namespace gpcycle
