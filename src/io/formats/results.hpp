#pragma once

#include "io/formats/columns.hpp"
#include "io/formats/store.hpp"
#include "study/calls.hpp"

namespace gpcycle {

constexpr int results_version = 2;

/// The core's results with the data that they came from, ready to be written.
struct FinishedRun : Results {
  FinishedRun(Results results, const Dataset& data, const AnalysisSettings& used);
  FinishedRun(const FinishedRun&) = delete;
  FinishedRun& operator=(const FinishedRun&) = delete;

  const Dataset& dataset;
  const AnalysisSettings& settings;
  std::vector<Column> columns;  ///< of genes.tsv and results.h5
};

/// One whose title is taken gets "annotation_" in front.
void add_annotation(const Catalogue& catalogue, std::vector<Column>& columns);

/// The integrated columns of MetaCycle's meta2d.
std::vector<Column> metacycle_columns(const FinishedRun& results);
/// Whether a line is the titles of exactly those columns.
bool is_metacycle_header(std::string_view line, char delimiter);

void write_results_h5(const PendingFile& file, const FinishedRun& results);

/// What `plot` needs of a results.h5.
struct SavedResults {
  explicit SavedResults(const fs::path& path);

  std::unique_ptr<Store> data;
  AnalysisSettings settings;
  std::string time_unit;
  /// In input order. Any reason for not being fitted reads as a failed fit.
  std::vector<GeneResult> genes;
  std::vector<double> q_values;
};

}  // namespace gpcycle
