#pragma once

#include "data/finished_comparison.hpp"
#include "report/overview.hpp"
#include "study/comparison/comparer.hpp"

namespace gpcycle {

/// Phase against phase and amplitude against amplitude for each condition and the control, and the
/// histogram of p-values.
std::vector<Figure> comparison_figures(const FinishedComparison& results);

/// The conditions side by side, with the rhythmic genes in one order.
Figure comparison_heat_maps(const FinishedComparison& results, const Comparer& comparer);

}  // namespace gpcycle
