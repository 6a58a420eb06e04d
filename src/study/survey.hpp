#pragma once

#include "study/gap_groups.hpp"
#include "study/gene_source.hpp"
#include "study/plan.hpp"

namespace gpcycle {

/// The first stage of an analysis: a cheap pass over the whole genome, in a fixed order, that
/// learns what the genes share before any is dealt.
struct Survey {
  /// Throws std::invalid_argument if no gene can be analysed as planned.
  Survey(const GeneSource& source, const Plan& plan);

  GapGroups gaps;
  std::size_t missing_cells = 0;
  std::vector<std::string> warnings;
};

}  // namespace gpcycle
