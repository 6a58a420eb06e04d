#include "io/samples/steps.hpp"

#include <algorithm>
#include <boost/algorithm/string.hpp>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

// "time: 4", or several such in one cell. The colon of 08:00 follows no tag.
std::vector<std::pair<std::string, std::string>> tagged_values(std::string_view cell) {
  const auto tag_end = [](const std::string& piece) {
    const std::size_t colon = piece.find(':');
    const bool clock =
        colon != npos && colon > 0 && is_digit(piece[colon - 1]) && is_digit(piece[colon + 1]);
    return clock ? npos : colon;
  };
  std::vector<std::string> pieces;
  boost::split(pieces, cell, boost::is_any_of(";,"));
  if (std::ranges::any_of(pieces,
                          [&](const std::string& piece) { return tag_end(piece) == npos; })) {
    pieces = {std::string(cell)};
  }
  std::vector<std::pair<std::string, std::string>> values;
  for (const std::string& piece : pieces) {
    const std::size_t colon = tag_end(piece);
    values.emplace_back(colon == npos ? "" : trimmed(piece.substr(0, colon)),
                        trimmed(piece.substr(colon == npos ? 0 : colon + 1)));
  }
  return values;
}

// Samples need not list the same tags, nor in the same order, so cells go by tag and not by row.
void set_cell(Roster& roster, const std::string& title, std::size_t sample,
              const std::string& value) {
  const SampleColumn* known = roster.find(title);
  const std::size_t column =
      known == nullptr ? roster.columns.size() : known - roster.columns.data();
  if (known == nullptr) roster.add({title, Cells(roster.size())});
  std::string& cell = roster.columns[column].cells[sample];
  cell += (cell.empty() ? "" : " ") + value;
}

void read_characteristics(Roster& roster, std::size_t sample, std::string_view cell,
                          const std::string& channel, std::size_t line) {
  for (const auto& [tag, value] : tagged_values(cell)) {
    const std::string title = tag.empty() ? fmt::format("characteristic (line {})", line) : tag;
    set_cell(roster, channel == "ch1" ? title : fmt::format("{} ({})", title, channel), sample,
             value);
  }
}

}  // namespace

bool is_series_matrix(const Grid& grid) {
  for (std::size_t row = 0; row < grid.rows() && grid.is_comment(row); ++row) {
    if (grid.cell(row, 0).starts_with("!Sample_")) return true;
  }
  return false;
}

void require_matrix_table(const Grid& grid) {
  std::optional<std::size_t> begin;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    if (grid.cell(row, 0) == "!series_matrix_table_begin") begin = row;
    if (!begin || grid.cell(row, 0) != "!series_matrix_table_end") continue;
    if (row > *begin + 2) return;
    refuse(
        "{}: the series matrix describes the samples but has no values, as is usual for RNA-seq. "
        "Download the table of counts from the series' supplementary files, and give this file "
        "to --samples",
        grid.name);
  }
  if (!begin) return;
  refuse("{}: the series matrix has no end mark, so it is truncated. Download it again", grid.name);
}

Roster geo_samples(const Grid& grid, const std::vector<std::size_t>& columns) {
  Roster roster{Roster::Kind::geo, grid.name, std::vector<SampleCandidate>(columns.size())};
  for (std::size_t row = 0; row < grid.rows() && grid.is_comment(row); ++row) {
    const std::string field(grid.cell(row, 0));
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::string cell(grid.cell(row, columns[i]));
      if (cell.empty()) continue;
      if (field == "!Sample_title") roster.samples[i].name = cell;
      if (field == "!Sample_geo_accession" || field == "!Sample_description") {
        roster.samples[i].aliases.push_back(cell);
      }
      if (field == "!Sample_source_name_ch1") set_cell(roster, "source", i, cell);
      if (field == "!Sample_organism_ch1") set_cell(roster, "organism", i, cell);
      if (field == "!Sample_description") set_cell(roster, "description", i, cell);
      if (!field.starts_with("!Sample_characteristics_")) continue;
      read_characteristics(roster, i, cell, field.substr(field.rfind('_') + 1), grid.line(row));
    }
  }
  return roster;
}

}  // namespace gpcycle
