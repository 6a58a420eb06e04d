#pragma once

#include "cli/run_options.hpp"
#include "io/system/files.hpp"
#include "study/results.hpp"
#include "study/survey.hpp"

namespace gpcycle {

/// Everything that a run reads, checked before anything is written.
struct RunInput {
  explicit RunInput(const RunOptions& options);

  /// Whether the values are held in memory, as a table's are.
  [[nodiscard]] bool in_memory() const;
  /// Writes them to a store, and reads from that from now on.
  void move_to_store(const fs::path& path);

  std::unique_ptr<Dataset> dataset;
  Plan plan;
  std::optional<Reference> supplied_labels;
  Survey survey;
};

}  // namespace gpcycle
