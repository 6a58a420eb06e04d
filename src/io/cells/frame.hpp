#pragma once

#include <optional>

#include "io/cells/grid.hpp"

namespace gpcycle {

/// The table within a grid: its header, its rows of data and the columns in use.
/// Titles, comments and footnotes are set aside.
class Frame {
 public:
  enum class Header {
    first_row,  ///< the first full row, whatever it holds
    absent
  };
  explicit Frame(const Grid& source, Header header = Header::first_row);

  /// Empty for a column without one.
  [[nodiscard]] const std::string& title(std::size_t column) const { return titles[column]; }
  /// Whether the column's first values are mostly numbers, not counting missing ones.
  [[nodiscard]] bool numeric(std::size_t column) const;
  /// The first column whose title passes the test.
  [[nodiscard]] std::optional<std::size_t> find(bool (*test)(std::string_view)) const;
  /// The column's cells, a row at a time.
  [[nodiscard]] std::vector<std::string> texts(std::size_t column) const;
  /// Refuses a row that ends before this column, or runs on past the header.
  void require_full_rows(std::size_t last_column) const;
  /// Where the header is, for a message.
  [[nodiscard]] std::string header_place() const;

  const Grid& grid;
  std::optional<std::size_t> header_row;
  std::vector<std::size_t> rows;
  std::vector<std::size_t> columns;  ///< those with a title or a value
  std::vector<std::string> titles;   ///< for every column of the grid
  std::vector<std::string> notes;

 private:
  void find_rows(Header header);
  void set_aside_stray_rows();
  void set_aside_second_header();
  void find_columns();
};

// Tests of a column's title.
bool names_time(std::string_view title);
bool names_gene(std::string_view title);
bool names_sample(std::string_view title);
bool names_replicate(std::string_view title);
bool names_condition(std::string_view title);
bool names_value(std::string_view title);

}  // namespace gpcycle
