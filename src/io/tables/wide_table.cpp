// The layout with a row for each gene and a column for each sample.

#include <algorithm>

#include "base/errors.hpp"
#include "io/tables/descriptions.hpp"
#include "io/tables/header_rows.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {
namespace {

// The first column, unless that is a sample.
std::optional<std::size_t> find_id_column(const Frame& frame,
                                          const std::vector<std::size_t>& columns) {
  const std::size_t first = columns.front();
  const auto like_the_next = [&](std::size_t row) {
    const std::string_view title = frame.grid.cell(row, first);
    return frame.header_rows.size() > 1 && columns.size() > 1 && !title.empty() &&
           shape_of(title) == shape_of(frame.grid.cell(row, columns[1]));
  };
  const bool titled_as_a_sample =
      parse_time_label(frame.title(first)) || std::ranges::any_of(frame.header_rows, like_the_next);
  if (!frame.numeric(first) || !titled_as_a_sample) return first;
  if (const auto titled = frame.find(names_gene)) return titled;
  const auto text =
      std::ranges::find_if(columns, [&](std::size_t column) { return !frame.numeric(column); });
  return text == columns.end() ? std::nullopt : std::optional(*text);
}

// With several header rows, an annotation's title may be in any of them.
std::string title_of(const Frame& frame, std::size_t column) {
  for (const std::size_t row : frame.header_rows) {
    const std::string_view cell = frame.grid.cell(row, column);
    if (frame.title(column).empty() && row != frame.header_row && !cell.empty())
      return std::string(cell);
  }
  return frame.name(column);
}

void carry_annotation(const Frame& frame, const std::vector<std::size_t>& columns,
                      const std::vector<SampleCandidate>& candidates, const Samples& samples,
                      Catalogue& catalogue) {
  std::vector<bool> is_sample(columns.size()), is_left_out(columns.size());
  for (const std::size_t i : samples.indices) is_sample[i] = true;
  for (const std::size_t i : samples.left_out) is_left_out[i] = true;
  std::vector<std::string> timeless;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    if (is_sample[i]) continue;
    const bool left_out = is_left_out[i];
    const std::string name = left_out ? candidates[i].name : title_of(frame, columns[i]);
    catalogue.skipped.push_back(name);
    if (left_out) continue;
    if (candidates[i].numeric) timeless.push_back(name);
    catalogue.annotation.push_back({name, frame.texts(columns[i])});
  }
  if (timeless.empty()) return;
  catalogue.notes.push_back(
      fmt::format("Numbers under a title with no time were kept as annotation ({}). If they are "
                  "samples, correct the title or give --times.",
                  listed(timeless)));
}

}  // namespace

void read_genes_in_rows(const Frame& frame, const TableOptions& options, Table& table) {
  const Grid& grid = frame.grid;
  Catalogue& catalogue = table.catalogue;
  catalogue.layout = "genes in rows";
  std::vector<std::size_t> others = frame.columns;
  if (numbers_rows(frame)) others.erase(others.begin());
  const std::size_t first = others.front();
  const std::optional<std::size_t> id_column = options.id_column.empty()
                                                   ? find_id_column(frame, others)
                                                   : frame.chosen(options.id_column, "--id-column");
  if (id_column) std::erase(others, *id_column);
  catalogue.ids_from =
      id_column ? "column " + shown(title_of(frame, *id_column)) : "their positions";

  Roster roster = roster_of_header(frame, others, options.samples);
  // Numbers that were the ids until --id-column named others are still no sample.
  if (!others.empty() && others.front() == first && find_id_column(frame, frame.columns) == first) {
    roster.samples.front().numeric = false;
  }
  const std::vector<SampleCandidate> candidates = roster.samples;
  const Samples samples = find_samples(std::move(roster), options.samples);
  adopt_samples(samples, catalogue);
  std::vector<std::size_t> columns = samples.indices;
  for (std::size_t& column : columns) column = others[column];
  frame.require_full_rows(std::ranges::max(columns));
  check_size(frame.rows.size(), columns.size(), grid.name);

  NumberReader number(grid, frame.rows, columns, options.numbers);
  table.values.reserve(frame.rows.size() * columns.size());
  catalogue.ids.reserve(frame.rows.size());
  for (const std::size_t row : frame.rows) {
    stop_if_cancelled();
    catalogue.ids.emplace_back(id_column ? grid.cell(row, *id_column) : "");
    for (const std::size_t column : columns) table.values.push_back(number(row, column));
  }
  add_notes(number.finish(), catalogue);
  carry_annotation(frame, others, candidates, samples, catalogue);
}

}  // namespace gpcycle
