#pragma once

#include "data/finished_run.hpp"
#include "io/formats/columns.hpp"
#include "io/formats/store.hpp"

namespace gpcycle {

constexpr int results_version = 2;

/// Creates the file with all but the table of genes.
hdf5::Group begin_results_h5(const PendingFile& file, const FinishedRun& results);

/// What `plot` needs of a results.h5.
struct SavedResults {
  explicit SavedResults(const fs::path& path);

  std::unique_ptr<Store> data;
  AnalysisSettings settings;
  std::string time_unit;
  /// In input order. Any reason for not being fitted reads as a failed fit.
  std::vector<GeneResult> genes;
  std::vector<double> q_values, dampings;
};

}  // namespace gpcycle
