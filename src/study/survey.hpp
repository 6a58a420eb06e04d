#pragma once

#include "study/gap_groups.hpp"
#include "study/gene_source.hpp"
#include "study/plan.hpp"
#include "study/preparation.hpp"
#include "study/results.hpp"

namespace gpcycle {

/// The first stage of an analysis: learns what the genes share, before any is dealt.
///
/// It learns from at most 50,000 genes, chosen and ordered by a hash of their values. Its cost is
/// therefore bounded, and what it learns does not depend on the order of the rows.
struct Survey {
  /// Throws std::invalid_argument if the genes cannot be analysed as planned.
  Survey(const GeneSource& source, const Plan& plan);

  AnalysisSettings settings;  ///< the plan's, with their context
  Checks checks;
  GapGroups gaps;
  std::size_t missing_cells = 0;
  std::vector<std::string> notes, warnings;

 private:
  void learn_noise_if_wanted(std::span<const PreparedGene> genes, const Plan& plan,
                             bool scaled_rows);
  void group_gaps(const GeneSource& source, const Plan& plan);
};

}  // namespace gpcycle
