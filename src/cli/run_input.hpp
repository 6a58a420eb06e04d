#pragma once

#include "cli/run_options.hpp"
#include "io/system/files.hpp"
#include "study/results.hpp"
#include "study/survey.hpp"

namespace gpcycle {

/// Everything that a run reads, checked before anything is written.
struct RunInput {
  explicit RunInput(const RunOptions& options);

  std::unique_ptr<Dataset> dataset;
  Plan plan;
  std::optional<Reference> supplied_labels;
  Survey survey;
};

}  // namespace gpcycle
