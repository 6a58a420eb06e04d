#pragma once

#include "data/finished_comparison.hpp"
#include "io/formats/columns.hpp"
#include "io/formats/store.hpp"

namespace gpcycle {

/// Whether a file that starts so is a conditions.tsv or a pairs.tsv.
bool is_comparison_table(std::string_view start);

/// Creates the file with all but the three tables.
hdf5::Group begin_results_h5(const PendingFile& file, const FinishedComparison& results);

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
