#pragma once

#include "io/formats/results.hpp"

namespace gpcycle {

/// A figure of a whole run. Without a drawing, the caption says why there is none.
struct Figure {
  std::string title, svg, caption;
};

/// The histograms of ratios and p-values, the called genes' phases and heat map, and their periods
/// against the reference's.
std::vector<Figure> overview_figures(const FinishedRun& results, RankBy rank_by);

}  // namespace gpcycle
