#include "io/samples/steps.hpp"

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "io/cells/frame.hpp"
#include "io/cells/numbers.hpp"
#include "io/samples/sheet_layout.hpp"

namespace gpcycle {
namespace {

using Origin = SampleColumn::Origin;
using Candidates = std::vector<SampleCandidate>;

// The columns of a sheet with a cell for each of the roster's samples, and which of those it lists.
struct SampleSheet {
  std::vector<SampleColumn> columns;
  std::vector<bool> listed;
  Cells absent{};  // the names of samples that the table lacks
  Cells blanks{};  // of rows that are no samples of the time course
  std::vector<std::string> notes{};
};

[[noreturn]] void refuse_unrelated(const Grid& grid, const Candidates& samples) {
  refuse(
      "{}: no cell names a sample of the table, such as {}, and that one alone. List each sample's "
      "name and time, as `gpcycle inspect` does",
      grid.name, shown(samples.back().key));
}

bool names_a_blank(std::string name) {
  std::ranges::replace_if(name, is_digit, ' ');
  return std::ranges::any_of(title_words(name), [](const std::string& word) {
    return is_one_of(word, {"blank", "blanks", "blk", "qc", "pool", "pooled", "ntc", "water",
                            "buffer", "solvent", "standard", "std", "empty"});
  });
}

// Whether the sheet has a column of times, and says in this row that there is none.
bool has_no_time(const Frame& frame, std::size_t row) {
  bool titled = false;
  for (const std::size_t column : frame.columns) {
    if (!names_time(frame.title(column)) || names_bookkeeping(frame.title(column))) continue;
    const std::string_view cell = frame.grid.cell(row, column);
    const bool worded =
        cell.size() > 1 && std::ranges::none_of(cell, is_digit) && !parse_time_label(cell);
    if (!is_missing(cell) && !worded) return false;
    titled = true;
  }
  return titled;
}

void take_row(const Frame& frame, std::size_t row, std::size_t names, std::size_t sample,
              SampleSheet& sheet) {
  for (SampleColumn& column : sheet.columns) {
    std::string_view given = frame.grid.cell(row, column.position - 1);
    if (is_missing_word(given)) given = "";
    if (given.size() > 1 && given[0] == '\'' && std::string_view("=+-@").find(given[1]) != npos)
      given.remove_prefix(1);
    std::string& cell = column.cells[sample];
    // A sample may have a row for each of its lanes or files.
    if (sheet.listed[sample] && cell != given && !names_bookkeeping(column.title) &&
        !names_replicate(column.title)) {
      refuse("{}: sample {} has two values of {}. Keep one", frame.grid.place(row),
             shown(frame.grid.cell(row, names)), shown(column.title));
    }
    cell = given;
  }
  sheet.listed[sample] = true;
}

SampleSheet read_plain_sheet(const Grid& grid, const Candidates& samples) {
  const NameIndex index(samples);
  const Frame whole(grid, Frame::Header::absent);
  const std::size_t fullest = column_of_names(whole, index);
  const std::string_view first = grid.cell(whole.rows.front(), fullest);
  const bool headless = index.find(first).has_value() && !names_sample(first);
  const Frame frame(grid, headless ? Frame::Header::absent : Frame::Header::first_row);
  if (NamedRows(frame, fullest, index).rows == 0) refuse_unrelated(grid, samples);
  SampleSheet sheet{{}, std::vector<bool>(samples.size())};
  const std::size_t names = best_titled(frame, fullest, index, sheet.notes);
  const NamedRows named(frame, names, index);
  frame.require_full_rows(names);

  bool told_of_starts = false;
  for (const std::size_t column : frame.columns) {
    if (column == names || sheet.columns.size() > limits::sample_columns) continue;
    sheet.columns.push_back(
        {frame.name(column), Cells(samples.size()), Origin::stated, column + 1});
  }
  for (std::size_t i = 0; i < frame.rows.size(); ++i) {
    const std::size_t row = frame.rows[i];
    const std::string name(grid.cell(row, names));
    const auto& match = named.matches[i];
    if (has_no_time(frame, row) && (!match || names_a_blank(name))) {
      sheet.blanks.push_back(name);
    } else if (!match) {
      sheet.absent.push_back(name);
    } else {
      take_row(frame, row, names, match->sample, sheet);
      if (match->whole || std::exchange(told_of_starts, true)) continue;
      sheet.notes.push_back(
          fmt::format("The sheet's {} was taken for the sample {}, and its like in the same way.",
                      shown(name), shown(samples[match->sample].name)));
    }
  }
  if (std::ranges::count(sheet.listed, true) == 0) refuse_unrelated(grid, samples);
  return sheet;
}

Roster samples_of_matrix(const Grid& grid) {
  std::size_t width = 1;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    if (grid.cell(row, 0) == "!Sample_title")
      width = std::min(grid.width(row), 4 * limits::samples);
  }
  return geo_samples(grid, indices(width - 1, 1));
}

// A whole name, or an accession, is surer than the start of a title or of a description.
std::optional<std::size_t> find_geo_sample(const SampleCandidate& described,
                                           const NameIndex& index) {
  Cells names{described.name};
  names.insert(names.end(), described.aliases.begin(), described.aliases.end());
  for (const bool whole : {true, false}) {
    for (const std::string& name : names) {
      const auto match = index.find(name);
      if (match && (whole ? match->whole : name.starts_with("GSM"))) return match->sample;
    }
  }
  return std::nullopt;
}

SampleSheet read_geo_sheet(const Grid& grid, const Candidates& samples) {
  Roster geo = samples_of_matrix(grid);
  geo.add({"title", geo.names()});
  const NameIndex index(samples);
  SampleSheet sheet{{}, std::vector<bool>(samples.size())};
  for (const SampleColumn& column : geo.columns) {
    // Titles are not times to be taken at their word.
    const Origin origin = &column == &geo.columns.back() ? Origin::names : Origin::stated;
    sheet.columns.push_back({column.title, Cells(samples.size()), origin});
  }
  for (std::size_t g = 0; g < geo.size(); ++g) {
    const auto sample = find_geo_sample(geo.samples[g], index);
    if (!sample) continue;
    if (sheet.listed[*sample]) {
      refuse("{}: two samples answer to {}. Give --samples a sheet of your own", grid.name,
             shown(samples[*sample].name));
    }
    sheet.listed[*sample] = true;
    for (std::size_t c = 0; c < geo.columns.size(); ++c) {
      sheet.columns[c].cells[*sample] = geo.columns[c].cells[g];
    }
  }
  if (std::ranges::count(sheet.listed, true) == 0) refuse_unrelated(grid, samples);
  return sheet;
}

// Each sample gets the row of its file or subject.
SampleSheet read_sheet_of_owners(const Grid& grid, const Roster& roster) {
  SampleSheet sheet = read_plain_sheet(grid, roster.owners);
  const auto spread = [&](auto& cells) {
    const auto of_owners = std::exchange(cells, {});
    for (const SampleCandidate& sample : roster.samples) cells.push_back(of_owners[sample.owner]);
  };
  spread(sheet.listed);
  for (SampleColumn& column : sheet.columns) spread(column.cells);
  return sheet;
}

SampleSheet read_sheet(const Grid& grid, const Roster& roster) {
  if (is_series_matrix(grid)) return read_geo_sheet(grid, roster.samples);
  if (!roster.owners.empty() && !sheet_lists_samples(grid, roster) &&
      samples_named(grid, roster.owners) > 0) {
    return read_sheet_of_owners(grid, roster);
  }
  const auto turned = turned_if_across(grid, roster.samples);
  return read_plain_sheet(turned ? *turned : grid, roster.samples);
}

}  // namespace

double share_in_sheet(const Grid& grid, const Roster& roster) {
  std::size_t named = 0;
  if (is_series_matrix(grid)) {
    const NameIndex index(roster.samples);
    named = std::ranges::count_if(samples_of_matrix(grid).samples, [&](const auto& described) {
      return find_geo_sample(described, index).has_value();
    });
  } else {
    for (const NamedRows& column : columns_that_may_name(Frame(grid), roster.samples))
      named = std::max(named, column.samples.size());
  }
  const auto samples = std::ranges::count(roster.samples, true, &SampleCandidate::numeric);
  return static_cast<double>(named) / static_cast<double>(std::max<std::ptrdiff_t>(samples, 2));
}

bool sheet_lists_samples(const Grid& grid, const Roster& roster) {
  // A longer sheet may have any few numbers by chance.
  if (std::ranges::none_of(roster.names(), looks_numeric) && share_in_sheet(grid, roster) > 0.75)
    return true;
  if (is_series_matrix(grid)) return false;
  const Frame frame(grid);
  return std::ranges::any_of(
      columns_that_may_name(frame, roster.samples),
      [&](const NamedRows& column) { return 4 * column.rows > 3 * frame.rows.size(); });
}

std::string account_for_absent(const Cells& absent, const Cells& unlisted,
                               const std::string& place) {
  if (!unlisted.empty()) {
    refuse(
        "{}: the data have no one sample named {}, and the sheet has no row for {}. Correct the "
        "names, or remove the rows; `gpcycle inspect` lists the names",
        place, listed(absent), listed(unlisted));
  }
  return fmt::format("The data lack {} of the sheet: {}.", counted(absent.size(), "sample"),
                     listed(absent));
}

void join_sample_sheet(Roster& roster, const Grid& grid, bool lists_others) {
  SampleSheet sheet = read_sheet(grid, roster);
  roster.place = grid.name;
  for (const auto& notes : {grid.notes, sheet.notes})
    roster.notes.insert(roster.notes.end(), notes.begin(), notes.end());
  std::vector<SampleColumn> own = std::exchange(roster.columns, {});
  for (SampleColumn& column : sheet.columns) roster.add(std::move(column));
  for (SampleColumn& column : own) {
    column.position = 0;
    if (column.origin == Origin::stated) {  // a store's times, which now give way
      column = {fmt::format("time ({})", std::exchange(roster.unit, "")), std::move(column.cells)};
    }
    const bool replaced = column.origin != Origin::names && roster.find(column.title) != nullptr;
    if (!replaced) roster.add(std::move(column));
  }
  Cells& omitted = roster.unlisted;
  for (std::size_t i = 0; i < roster.size(); ++i) {
    const SampleCandidate& sample = roster.samples[i];
    if (sheet.listed[i] || !sample.numeric || std::ranges::count(sheet.blanks, sample.name) > 0)
      continue;
    omitted.push_back(sample.name);
  }
  roster.choose([&](std::size_t i) { return sheet.listed[i]; });
  for (SampleCandidate& sample : roster.samples) sample.numeric = true;
  roster.sheet_only = std::move(sheet.absent);
  if (!lists_others && !roster.sheet_only.empty())
    roster.notes.push_back(account_for_absent(roster.sheet_only, roster.unlisted, grid.name));
  if (!sheet.blanks.empty()) {
    roster.notes.push_back(fmt::format("{} of the sheet passed over, as blanks with no time: {}.",
                                       counted(sheet.blanks.size(), "row"), listed(sheet.blanks)));
  }
  if (omitted.empty()) return;
  roster.notes.push_back(fmt::format("{} left out, as not in the sheet: {}.",
                                     counted(omitted.size(), "sample"), listed(omitted)));
}

}  // namespace gpcycle
