#pragma once

#include "io/formats/columns.hpp"
#include "io/formats/store.hpp"
#include "study/calls.hpp"

namespace gpcycle {

constexpr int results_version = 1;

/// A finished run. Everything is indexed by gene, in input order.
struct Results {
  const Dataset& dataset;
  const AnalysisSettings& settings;
  std::span<const GeneResult> genes;
  const Calls& calls;
  const Reference& reference;
  std::string time_unit;  ///< empty if it is not known
};

/// The columns of genes.tsv and results.h5.
std::vector<Column> result_columns(const Results& results);

/// The integrated columns of MetaCycle's meta2d.
std::vector<Column> metacycle_columns(const Results& results);

void write_results_h5(const PendingFile& file, const Results& results);

/// What `plot` needs of a results.h5.
struct SavedResults {
  explicit SavedResults(const fs::path& path);

  /// The genes with this id or, failing that, with it as a word of their annotation.
  [[nodiscard]] std::vector<std::size_t> find(const std::string& name) const;

  std::unique_ptr<Store> data;
  AnalysisSettings settings;
  std::string time_unit;
  /// In input order. Any reason for not being fitted reads as a failed fit.
  std::vector<GeneResult> genes;
  std::vector<double> q_values;
};

}  // namespace gpcycle
