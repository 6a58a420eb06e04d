#pragma once

#include "data/finished_comparison.hpp"

namespace gpcycle {

/// A finished comparison in plain words, for the terminal, summary.json and the page alike.
struct ComparisonSummary {
  const FinishedComparison& results;
  std::vector<std::string> inputs;  ///< their names
  std::string reading;              ///< how they were read

  [[nodiscard]] std::size_t fitted() const;
  [[nodiscard]] std::size_t different() const;
  /// The fitted genes of a category in one condition against the control, or with 0 over all.
  [[nodiscard]] std::size_t count(Category category, std::size_t condition) const;
  [[nodiscard]] std::vector<std::string> findings() const;
  /// The findings, and the counts of each condition's categories.
  [[nodiscard]] std::string text() const;
};

/// Those of a pair, in the order in which they are shown.
inline constexpr std::array<Category, 6> pair_categories{Category::same,       Category::loss,
                                                         Category::gain,       Category::change,
                                                         Category::arrhythmic, Category::undecided};

}  // namespace gpcycle
