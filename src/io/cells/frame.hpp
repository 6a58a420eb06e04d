#pragma once

#include <optional>

#include "data/titles.hpp"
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
  /// Whether the column's first values are mostly numbers, not counting missing ones; or are
  /// measurements and one word, such as "Undetermined".
  [[nodiscard]] bool numeric(std::size_t column) const;
  /// The first column whose title passes the test.
  [[nodiscard]] std::optional<std::size_t> find(bool (*test)(std::string_view)) const;
  /// The column with this title, whatever its case, or else at this position from 1.
  [[nodiscard]] std::optional<std::size_t> find_chosen(const std::string& choice) const;
  /// The same, but refuses a choice that names no column.
  [[nodiscard]] std::size_t chosen(const std::string& choice, std::string_view option) const;
  /// The title, or "column3" for want of one.
  [[nodiscard]] std::string name(std::size_t column) const;
  /// The column's cells, a row at a time.
  [[nodiscard]] std::vector<std::string> texts(std::size_t column) const;
  /// Refuses a row that ends before this column, or runs on past the header.
  void require_full_rows(std::size_t last_column) const;
  /// Where the header is, for a message.
  [[nodiscard]] std::string header_place() const;

  /// What was set aside, for the user to check.
  [[nodiscard]] std::vector<std::string> notes() const;

  /// Makes these rows the header, and takes the titles from `titled`, which is one of them.
  void set_header(std::vector<std::size_t> all, std::size_t titled);

  const Grid& grid;
  std::optional<std::size_t> header_row;
  std::vector<std::size_t> header_rows;  ///< that one, and any others that head the columns
  std::vector<std::size_t> title_rows;   ///< skipped, above the header
  std::vector<std::size_t> rows;
  std::vector<std::size_t> columns;        ///< those with a title or a value
  std::vector<std::string> missing_codes;  ///< the user's, which `numeric` allows for
  std::vector<std::string> titles;         ///< for every column of the grid

 private:
  void find_rows(Header header);
  void set_aside_stray_rows();
  void take_second_header();
  void find_columns();

  std::vector<std::string> notes_;
};

}  // namespace gpcycle
