#pragma once

#include <set>

#include "cli/run_options.hpp"
#include "io/system/files.hpp"
#include "study/calls.hpp"

namespace gpcycle {

/// Everything that a run reads, checked before anything is written.
struct RunInput {
  explicit RunInput(const RunOptions& options);

  /// If the input is a table: writes it to a store, and reads from that from now on.
  void move_to_store(const fs::path& path);

  /// The text of the journal's identity. Refuses a journal of other data or other fit settings.
  [[nodiscard]] std::string identity(const RunOptions& options, const fs::path& journal) const;

  std::unique_ptr<Dataset> dataset;
  std::string time_unit;
  Design design;
  AnalysisSettings settings;
  std::optional<Reference> supplied_labels;
  std::set<int> rungs;      ///< the calibrations that the genes' gaps call for
  std::string fingerprint;  ///< of the ids, times and values, however the file laid them out
  std::string reading;
  std::vector<std::string> warnings;

 private:
  void survey(bool with_arser);
};

}  // namespace gpcycle
