#pragma once

#include "study/preparation.hpp"

namespace gpcycle {

/// Of the genes without a rhythm, the share that rise or fall through a record too short for drift
/// to have a prior of its own. It is 0 for a longer record, and if such genes are rare.
/// The settings hold the genome's noise model, and the genes can all be fitted.
double learn_trend_share(std::span<const PreparedGene> genes, const Design& design,
                         const AnalysisSettings& settings);

}  // namespace gpcycle
