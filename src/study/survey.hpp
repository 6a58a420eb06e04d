#pragma once

#include "study/gap_groups.hpp"
#include "study/gene_source.hpp"
#include "study/plan.hpp"
#include "study/preparation.hpp"
#include "study/results.hpp"

namespace gpcycle {

/// The first stage of an analysis: learns what the genes share, before any is dealt.
/// It learns from the genes that a Scan keeps, so its cost is bounded.
struct Survey {
  /// Throws std::invalid_argument if the genes cannot be analysed as planned.
  Survey(const GeneSource& source, const Plan& plan);

  AnalysisSettings settings;  ///< the plan's, with their context
  Checks checks;
  GapGroups gaps;
  std::size_t missing_cells = 0;
  std::vector<std::string> notes, warnings;

 private:
  void learn(std::span<const PreparedGene> genes, const Plan& plan);
  void group_gaps(const GeneSource& source, const Plan& plan);
};

}  // namespace gpcycle
