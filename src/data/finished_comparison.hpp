#pragma once

#include "data/column.hpp"
#include "study/comparison.hpp"
#include "study/comparison/plan.hpp"

namespace gpcycle {

/// The core's results with the data that they came from, ready to be written.
struct FinishedComparison : Comparison {
  FinishedComparison(Comparison results, const Dataset& data, const ComparisonSettings& used);
  FinishedComparison(const FinishedComparison&) = delete;
  FinishedComparison& operator=(const FinishedComparison&) = delete;

  const Dataset& dataset;
  const ComparisonSettings& settings;
  ResultTable gene_table, condition_table, pair_table;  ///< each in the order of the genes' ranks
};

}  // namespace gpcycle
