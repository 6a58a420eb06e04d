#include "io/samples/sheet_layout.hpp"

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "io/cells/numbers.hpp"
#include "io/samples/steps.hpp"

namespace gpcycle {
namespace {

// How far a column's title says that it names the samples. "Paired sample" may name others.
int fitness_for_names(std::string_view title) {
  if (names_sample(title)) return names_ids_plainly(title) || words_of(title).size() == 1 ? 2 : 1;
  if (lowercase(std::string(title)) == "id") return 1;
  const bool counts = title.empty() || names_counter(title) || names_bookkeeping(title);
  return counts || names_time(title) || names_replicate(title) ? 0 : 1;
}

bool contradict(const NamedRows& one, const NamedRows& other) {
  return !std::ranges::equal(one.matches, other.matches, [](const auto& a, const auto& b) {
    return !a || !b || a->sample == b->sample;
  });
}

// A form may have a title and fields, such as "PI:" and "Date:", above its table. Returns the row
// of that table's header.
std::optional<std::size_t> header_of_form(const Grid& sheet) {
  bool set_apart = false;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    Cells cells;
    for (std::size_t column = 0; column < sheet.width(row); ++column) {
      if (!sheet.cell(row, column).empty()) cells.emplace_back(sheet.cell(row, column));
    }
    if (cells.empty()) continue;
    set_apart = set_apart || (row > 0 && sheet.line(row) > sheet.line(row - 1) + 1);
    const bool labelled = cells.front().ends_with(':');
    if (!labelled && cells.size() > 1 && std::ranges::any_of(cells, names_sample) &&
        std::ranges::none_of(cells, looks_numeric)) {
      const bool is_prose = sheet.is_comment(row) && cells.front() != "#";
      if (!is_prose) return set_apart || sheet.is_comment(row) ? std::optional(row) : std::nullopt;
    }
    if (!labelled && cells.size() > 2) break;
    set_apart = set_apart || labelled;
  }
  return std::nullopt;
}

}  // namespace

Grid part_with_samples(Grid sheet) {
  std::size_t row = 0;
  while (row < sheet.rows() && !is_one_of(sheet.cell(row, 0), {"[Data]", "[BCLConvert_Data]"}))
    ++row;
  const bool section = row < sheet.rows();
  const std::size_t form =
      section || is_series_matrix(sheet) ? npos : header_of_form(sheet).value_or(npos);
  Grid data(sheet.name);
  data.delimiter = sheet.delimiter;
  data.notes = sheet.notes;
  for (row = form == npos ? row + 1 : form; row < sheet.rows(); ++row) {
    if (section && sheet.cell(row, 0).starts_with('[')) break;
    for (std::size_t column = 0; column < sheet.width(row); ++column) {
      const std::string_view cell = sheet.cell(row, column);
      // Over the rows' numbers, a # would make the header a comment.
      data.add_cell(row == form && cell == "#" ? "row" : cell, sheet.line(row));
    }
    data.end_row(sheet.line(row));
  }
  return std::move(data.rows() > 0 ? data : sheet);
}

NamedRows::NamedRows(const Frame& frame, std::size_t column, const NameIndex& index) {
  for (const std::size_t row : frame.rows) {
    const auto& match = matches.emplace_back(index.find(frame.grid.cell(row, column)));
    if (match && match->whole) samples.insert(match->sample);
  }
  whole = samples.size();
  // A sample that one row names in full is not meant by another's start.
  for (auto& match : matches) {
    if (match && !match->whole && samples.contains(match->sample)) match.reset();
  }
  for (const auto& match : matches) {
    if (match) samples.insert(match->sample);
    rows += match ? 1 : 0;
  }
}

std::size_t column_of_names(const Frame& frame, const NameIndex& index) {
  return std::ranges::max(frame.columns, {}, [&](std::size_t column) {
    const NamedRows named(frame, column, index);
    return std::pair(named.samples.size(), named.whole);
  });
}

std::size_t best_titled(const Frame& frame, std::size_t fullest, const NameIndex& index,
                        Cells& notes) {
  const NamedRows most(frame, fullest, index);
  std::vector<std::pair<std::pair<int, std::size_t>, std::size_t>> rivals;
  for (const std::size_t column : frame.columns) {
    const NamedRows own(frame, column, index);
    if (column == fullest ||
        (2 * own.samples.size() > most.samples.size() && contradict(own, most)))
      rivals.emplace_back(std::pair(fitness_for_names(frame.title(column)), own.samples.size()),
                          column);
  }
  if (rivals.size() == 1 || !frame.header_row) return fullest;
  std::ranges::sort(rivals, std::greater());
  const std::string best = shown(frame.name(rivals[0].second));
  const std::string next = shown(frame.name(rivals[1].second));
  if (rivals[0].first == rivals[1].first) {
    refuse(
        "{}: {} and {} could each name the samples, and they disagree. Title only the right one "
        "'sample'",
        frame.header_place(), next, best);
  }
  notes.push_back(
      fmt::format("The samples were found by the sheet's {}, and not by {}.", best, next));
  return rivals[0].second;
}

std::vector<NamedRows> columns_that_may_name(const Frame& frame,
                                             const std::vector<SampleCandidate>& samples) {
  const NameIndex index(samples);
  std::vector<NamedRows> columns;
  for (const std::size_t column : frame.columns) {
    if (!names_time(frame.title(column)) && !names_replicate(frame.title(column)))
      columns.emplace_back(frame, column, index);
  }
  return columns;
}

std::size_t samples_named(const Grid& grid, const std::vector<SampleCandidate>& samples) {
  const NameIndex index(samples);
  const Frame frame(grid, Frame::Header::absent);
  return NamedRows(frame, column_of_names(frame, index), index).samples.size();
}

std::optional<Grid> turned_if_across(const Grid& grid,
                                     const std::vector<SampleCandidate>& samples) {
  const std::size_t down = samples_named(grid, samples);
  if (down > 1 || grid.rows() > limits::sample_columns) return std::nullopt;
  const Frame frame(grid, Frame::Header::absent);
  Grid turned(grid.name + ", with its columns as lines");
  turned.delimiter = '\t';
  if (frame.columns.size() > 4 * limits::samples) return std::nullopt;
  for (const std::size_t column : frame.columns) {
    for (const std::size_t row : frame.rows) turned.add_cell(grid.cell(row, column), column + 1);
    turned.end_row(column + 1);
  }
  const bool has_data = turned.rows() > 1 && !turned.is_comment(turned.rows() - 1);
  return has_data && samples_named(turned, samples) > 1 ? std::optional(std::move(turned))
                                                        : std::nullopt;
}

}  // namespace gpcycle
