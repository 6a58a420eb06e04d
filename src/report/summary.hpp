#pragma once

#include "data/finished_run.hpp"

namespace gpcycle {

/// A finished run in plain words, for the terminal, summary.json and the page alike.
struct Summary {
  const FinishedRun& results;
  const CallSettings& settings;
  std::string input;    ///< its name
  std::string reading;  ///< how it was read

  /// How many genes were called and by what rule, and how many of them may be false.
  [[nodiscard]] std::vector<std::string> findings() const;
  /// Where the reference labels came from.
  [[nodiscard]] std::string reference_text() const;
  [[nodiscard]] std::string agreement_text() const;

  /// The findings and the confusion table.
  [[nodiscard]] std::string text() const;
};

}  // namespace gpcycle
