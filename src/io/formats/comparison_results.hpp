#pragma once

#include "io/formats/columns.hpp"
#include "io/formats/store.hpp"
#include "study/comparison.hpp"
#include "study/comparison/plan.hpp"

namespace gpcycle {

/// One of a comparison's tables. Its rows are in the order of the genes' ranks.
struct ResultTable {
  std::string name;  ///< of its file, without the ending, and of its group in results.h5
  std::vector<Column> columns;
  std::vector<std::size_t> rows;
};

/// The core's results with the data that they came from, ready to be written.
struct FinishedComparison : Comparison {
  FinishedComparison(Comparison results, const Dataset& data, const ComparisonSettings& used);
  FinishedComparison(const FinishedComparison&) = delete;
  FinishedComparison& operator=(const FinishedComparison&) = delete;

  const Dataset& dataset;
  const ComparisonSettings& settings;
  ResultTable gene_table, condition_table, pair_table;
};

/// Whether a file that starts so is a conditions.tsv or a pairs.tsv.
bool is_comparison_table(std::string_view start);

void write_results_h5(const PendingFile& file, const FinishedComparison& results);

/// What `plot` needs of a comparison's results.h5.
struct SavedComparison {
  /// Whether the file is the results of a comparison.
  static bool is_at(const fs::path& path);
  explicit SavedComparison(const fs::path& path);

  std::unique_ptr<Store> data;
  ComparisonSettings settings;
  std::string time_unit;
  std::vector<std::string> conditions;
  /// In input order.
  std::vector<double> q_values;
  std::vector<std::string> categories;
};

}  // namespace gpcycle
