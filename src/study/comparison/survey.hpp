#pragma once

#include "study/comparison/plan.hpp"
#include "study/gene_source.hpp"
#include "study/results.hpp"

namespace gpcycle {

/// The first stage of a comparison: learns what the genes share, before any is dealt.
struct ComparisonSurvey {
  /// Throws std::invalid_argument if the genes cannot be compared as planned.
  ComparisonSurvey(const GeneSource& source, const ComparisonPlan& plan);

  ComparisonSettings settings;  ///< the plan's, with their context
  Checks checks;
  std::size_t missing_cells = 0;
  std::vector<std::string> notes, warnings;
};

}  // namespace gpcycle
