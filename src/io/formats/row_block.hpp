#pragma once

#include <span>
#include <string>
#include <vector>

#include "study/testing/columns.hpp"

namespace gpcycle {

/// The cells of some rows of a table, column by column, in a form that can be sent to another rank.
class RowBlock {
 public:
  RowBlock(const std::vector<Column>& columns, char delimiter);

  /// Replaces the cells.
  void fetch(std::span<const std::size_t> rows);

  [[nodiscard]] std::span<const double> numbers(std::size_t column) const;
  [[nodiscard]] std::vector<const char*> texts(std::size_t column) const;
  /// For lines_of().
  [[nodiscard]] std::string packed() const;

 private:
  const std::vector<Column>& columns_;
  std::string layout_;
  std::size_t rows_ = 0;
  std::vector<std::vector<double>> numbers_;
  std::vector<std::string> texts_;  ///< each cell ends with a NUL
};

/// The line of the columns' titles.
std::string header_line(const std::vector<Column>& columns, char delimiter);

/// A packed block as delimited text, with NA for no value. Text that a spreadsheet would run as a
/// formula gets an apostrophe in front.
std::string lines_of(std::string_view packed, std::size_t rows);

}  // namespace gpcycle
