// The two layouts with a value for each gene and sample in a rectangle.

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/samples/time_label.hpp"
#include "io/tables/table.hpp"

namespace gpcycle {
namespace {

// featureCounts and its kind put these numbers before the samples.
bool names_position(std::string_view title) {
  return is_one_of(lowercase(title),
                   {"chr", "chrom", "chromosome", "start", "end", "strand", "length"});
}

// A GEO series matrix heads its columns with accessions. The times are in the samples' titles, or
// else in their characteristics.
void name_geo_samples(const Frame& frame, std::span<const std::size_t> columns,
                      std::vector<SampleCandidate>& candidates) {
  const Grid& grid = frame.grid;
  for (std::size_t row = 0; row < frame.header_row.value_or(0); ++row) {
    const bool titles = grid.cell(row, 0) == "!Sample_title";
    const std::string_view example = grid.cell(row, 1);
    const std::size_t colon = example.find(':');
    const bool times = grid.cell(row, 0).starts_with("!Sample_characteristics") &&
                       colon != std::string_view::npos && names_time(example.substr(0, colon)) &&
                       !names_hold_times(candidates);
    for (std::size_t i = 0; i < candidates.size() && (titles || times); ++i) {
      const std::string_view cell = grid.cell(row, columns[i]);
      if (titles) candidates[i].alias = std::exchange(candidates[i].name, cell);
      if (times) candidates[i].time_text = trimmed(cell.substr(cell.find(':') + 1));
    }
  }
}

// R's write.csv and pandas number the rows in an untitled column before the ids.
bool numbers_rows(const Frame& frame) {
  const std::size_t column = frame.columns.front();
  return frame.columns.size() > 2 &&
         is_one_of(frame.title(column), {"", "X", "Unnamed: 0", "...1"}) && frame.numeric(column) &&
         !frame.numeric(frame.columns[1]);
}

// The first column, unless that is a sample.
std::optional<std::size_t> find_id_column(const Frame& frame,
                                          const std::vector<std::size_t>& columns) {
  const std::size_t first = columns.front();
  if (!frame.numeric(first) || !parse_time_label(frame.title(first))) return first;
  if (const auto titled = frame.find(names_gene)) return titled;
  const auto text =
      std::ranges::find_if(columns, [&](std::size_t column) { return !frame.numeric(column); });
  return text == columns.end() ? std::nullopt : std::optional(*text);
}

std::string column_name(const Frame& frame, std::size_t column) {
  return frame.title(column).empty() ? fmt::format("column{}", column + 1) : frame.title(column);
}

}  // namespace

std::vector<SampleCandidate> column_candidates(const Frame& frame,
                                               std::span<const std::size_t> columns) {
  std::vector<SampleCandidate> candidates;
  // A table with more columns than that has genes in them, and a few tell as much.
  for (const std::size_t column :
       columns.first(std::min(columns.size(), 4 * limits::samples + 1))) {
    candidates.push_back({column_name(frame, column),
                          frame.numeric(column) && !names_position(frame.title(column))});
  }
  name_geo_samples(frame, columns, candidates);
  return candidates;
}

void read_genes_in_rows(const Frame& frame, const TableOptions& options, Table& table) {
  const Grid& grid = frame.grid;
  Catalogue& catalogue = table.catalogue;
  catalogue.layout = "genes in rows";
  std::vector<std::size_t> others = frame.columns;
  if (numbers_rows(frame)) others.erase(others.begin());
  const std::optional<std::size_t> id_column = find_id_column(frame, others);
  if (id_column) std::erase(others, *id_column);
  const auto id_of = [&](std::size_t row) { return id_column ? grid.cell(row, *id_column) : ""; };

  auto candidates = column_candidates(frame, others);
  std::vector<std::size_t> rows = frame.rows;
  const std::string corner = id_column ? frame.title(*id_column) : "";
  std::string unit = names_time(corner) ? unit_in_title(corner) : "";
  // A second header row, such as "Time, 0, 4, 8" under the samples' names.
  if (names_time(id_of(rows.front())) && id_of(rows.front()).size() > 1) {
    unit = unit_in_title(id_of(rows.front()));
    for (std::size_t i = 0; i < candidates.size(); ++i)
      candidates[i].time_text = grid.cell(rows.front(), others[i]);
    catalogue.notes.push_back(
        fmt::format("The times were taken from {}.", grid.place(rows.front())));
    rows.erase(rows.begin());
  }
  const Samples samples = find_samples(candidates, options.samples, frame.header_place(), unit);
  adopt_samples(samples, catalogue);
  std::vector<std::size_t> columns;
  for (const std::size_t i : samples.indices) columns.push_back(others[i]);
  frame.require_full_rows(std::ranges::max(columns));
  check_size(rows.size(), columns.size(), grid.name);

  NumberReader number(grid, rows, columns, options.numbers);
  table.values.reserve(rows.size() * columns.size());
  catalogue.ids.reserve(rows.size());
  for (const std::size_t row : rows) {
    stop_if_cancelled();
    catalogue.ids.emplace_back(id_of(row));
    for (const std::size_t column : columns) table.values.push_back(number(row, column));
  }
  add_notes(number.finish(), catalogue);

  std::vector<std::string> timeless;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (std::ranges::count(samples.indices, i) > 0) continue;
    const std::string name = column_name(frame, others[i]);
    catalogue.skipped.push_back(name);
    if (std::ranges::count(samples.left_out, i) > 0) continue;
    if (candidates[i].numeric) timeless.push_back(name);
    TextColumn& carried = catalogue.annotation.emplace_back(TextColumn{name});
    for (const std::size_t row : rows) carried.cells.emplace_back(grid.cell(row, others[i]));
  }
  if (timeless.empty()) return;
  catalogue.notes.push_back(
      fmt::format("Numbers under a title with no time were kept as annotation ({}). If they are "
                  "samples, correct the title or give --times.",
                  listed(timeless)));
}

void read_times_in_rows(const Frame& frame, const TableOptions& options, Table& table) {
  const Grid& grid = frame.grid;
  Catalogue& catalogue = table.catalogue;
  catalogue.layout = "times in rows";
  const std::size_t time_column = titled_time_column(frame).value_or(frame.columns.front());
  std::vector<std::size_t> genes;
  std::vector<std::size_t> descriptions;
  for (const std::size_t column : frame.columns) {
    const std::string& title = frame.title(column);
    if (column == time_column) continue;
    // What describes the samples stands before the genes, or is not numeric.
    const bool describes = (title.empty() && genes.empty()) || options.samples.explains(title) ||
                           !frame.numeric(column) ||
                           (genes.empty() && (names_replicate(title) || names_sample(title) ||
                                              names_condition(title) || names_time(title) ||
                                              is_one_of(lowercase(title), {"id", "day", "batch"})));
    (describes ? descriptions : genes).push_back(column);
    if (describes) catalogue.skipped.push_back(column_name(frame, column));
  }
  frame.require_full_rows(genes.empty() ? time_column : genes.back());

  std::vector<SampleCandidate> candidates;
  for (const std::size_t row : frame.rows) {
    candidates.push_back(describe_sample(frame, row, descriptions, time_column, options.samples));
  }
  const std::string place = fmt::format("{}, column {}", grid.name, time_column + 1);
  const Samples samples =
      find_samples(candidates, options.samples, place, unit_in_title(frame.title(time_column)));
  adopt_samples(samples, catalogue);
  check_size(genes.size(), samples.indices.size(), grid.name);
  if (const std::size_t unused = frame.rows.size() - samples.indices.size(); unused > 0) {
    catalogue.notes.push_back(counted(unused, "row") + " left out, as not among the samples.");
  }

  std::vector<std::size_t> rows;
  for (const std::size_t i : samples.indices) rows.push_back(frame.rows[i]);
  NumberReader number(grid, rows, genes, options.numbers);
  table.values.reserve(genes.size() * rows.size());
  for (const std::size_t column : genes) {
    stop_if_cancelled();
    catalogue.ids.push_back(frame.title(column));
    for (const std::size_t row : rows) table.values.push_back(number(row, column));
  }
  add_notes(number.finish(), catalogue);
}

}  // namespace gpcycle
