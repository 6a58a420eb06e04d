#include "io/samples/steps.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "io/cells/frame.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

using Origin = SampleColumn::Origin;

// Finds a sample by its name; by its file's name without the folder or the endings; or by either
// as R or a person would spell it again.
class NameIndex {
 public:
  explicit NameIndex(const Roster& roster) {
    for (std::size_t i = 0; i < roster.size(); ++i) {
      const SampleCandidate& sample = roster.samples[i];
      const std::string& key = sample.key.empty() ? sample.name : sample.key;
      add(0, key, i);
      for (const std::string& alias : sample.aliases) add(1, alias, i);
      const std::string file = sample.name.substr(sample.name.rfind('/') + 1);
      add(2, file, i);
      add(2, file.substr(0, file.find('.')), i);
      add(3, respelt(key), i);
    }
  }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const {
    // Our own tables put an apostrophe before what a spreadsheet would take for a formula.
    const std::string plain(name.substr(name.starts_with('\'') ? 1 : 0));
    for (std::size_t kind = 0; kind < names_.size() && !name.empty(); ++kind) {
      auto found = names_[kind].find(kind == 3 ? respelt(plain) : std::string(name));
      if (found == names_[kind].end() && kind < 3) found = names_[kind].find(plain);
      if (found != names_[kind].end() && found->second) return found->second;
    }
    return std::nullopt;
  }

 private:
  static std::string respelt(const std::string& name) {
    const bool prefixed = name.size() > 1 && name[0] == 'X' && is_digit(name[1]);
    std::string text = lowercase(name.substr(prefixed ? 1 : 0));
    std::ranges::replace_if(
        text, [](unsigned char c) { return c <= ' ' || c == '-' || c == '_'; }, '.');
    return text;
  }

  void add(std::size_t kind, const std::string& name, std::size_t sample) {
    const auto [entry, added] = names_[kind].try_emplace(name, sample);
    if (entry->second != sample) entry->second.reset();  // it names no one sample
  }

  std::array<std::map<std::string, std::optional<std::size_t>>, 4> names_;
};

// The columns of a sheet with a cell for each of the roster's samples, and which of those it lists.
struct SampleSheet {
  std::vector<SampleColumn> columns;
  std::vector<bool> listed;
  Cells others{};  // the names of samples that the table lacks
};

std::size_t rows_naming_samples(const Frame& frame, std::size_t column, const NameIndex& index) {
  return std::ranges::count_if(frame.rows, [&](std::size_t row) {
    return index.find(frame.grid.cell(row, column)).has_value();
  });
}

[[noreturn]] void refuse_unrelated(const Grid& grid, const Roster& roster) {
  refuse(
      "{}: no cell names a sample of the table, such as {}. List each sample's name and time, as "
      "`gpcycle inspect` does",
      grid.name, shown(roster.samples.back().key));
}

SampleSheet read_plain_sheet(const Grid& grid, const Roster& roster, bool lists_others) {
  const NameIndex index(roster);
  const Frame whole(grid, Frame::Header::absent);
  const std::size_t names = std::ranges::max(
      whole.columns, {}, [&](auto column) { return rows_naming_samples(whole, column, index); });
  const std::string_view first = grid.cell(whole.rows.front(), names);
  const bool headless = index.find(first).has_value() && !names_sample(first);
  const Frame frame(grid, headless ? Frame::Header::absent : Frame::Header::first_row);
  if (frame.rows.empty() || rows_naming_samples(frame, names, index) == 0)
    refuse_unrelated(grid, roster);
  frame.require_full_rows(names);

  SampleSheet sheet{{}, std::vector<bool>(roster.size())};
  for (const std::size_t column : frame.columns) {
    if (column == names || sheet.columns.size() > limits::sample_columns) continue;
    sheet.columns.push_back({frame.name(column), Cells(roster.size()), Origin::stated, column + 1});
  }
  for (const std::size_t row : frame.rows) {
    const auto sample = index.find(grid.cell(row, names));
    if (!sample && lists_others) {
      sheet.others.emplace_back(grid.cell(row, names));
      continue;
    }
    if (!sample) {
      refuse(
          "{}: the table has no one sample named {}. Correct the name, or remove the row; `gpcycle "
          "inspect` lists the names",
          grid.place(row, names), shown(grid.cell(row, names)));
    }
    for (SampleColumn& column : sheet.columns) {
      std::string_view given = grid.cell(row, column.position - 1);
      if (is_missing_word(given)) given = "";
      if (given.size() > 1 && given[0] == '\'' &&
          std::string_view("=+-@").find(given[1]) != std::string_view::npos) {
        given.remove_prefix(1);
      }
      std::string& cell = column.cells[*sample];
      // A sample may have a row for each of its lanes or files.
      if (sheet.listed[*sample] && cell != given && !names_bookkeeping(column.title) &&
          !names_replicate(column.title)) {
        refuse("{}: sample {} has two values of {}. Keep one", grid.place(row),
               shown(grid.cell(row, names)), shown(column.title));
      }
      cell = given;
    }
    sheet.listed[*sample] = true;
  }
  return sheet;
}

SampleSheet read_geo_sheet(const Grid& grid, const Roster& roster) {
  std::size_t width = 1;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    if (grid.cell(row, 0) == "!Sample_title")
      width = std::min(grid.width(row), 4 * limits::samples);
  }
  std::vector<std::size_t> columns = indices(width - 1, 1);
  Roster geo = geo_samples(grid, columns);
  geo.add({"title", geo.names()});
  const NameIndex index(roster);
  SampleSheet sheet{{}, std::vector<bool>(roster.size())};
  for (const SampleColumn& column : geo.columns) {
    // Titles are not times to be taken at their word.
    const Origin origin = &column == &geo.columns.back() ? Origin::names : Origin::stated;
    sheet.columns.push_back({column.title, Cells(roster.size()), origin});
  }
  for (std::size_t g = 0; g < geo.size(); ++g) {
    auto sample = index.find(geo.samples[g].name);
    for (const std::string& alias : geo.samples[g].aliases) {
      if (!sample) sample = index.find(alias);
    }
    if (!sample) continue;
    if (sheet.listed[*sample]) {
      refuse("{}: two samples answer to {}. Give --samples a sheet of your own", grid.name,
             shown(roster.samples[*sample].name));
    }
    sheet.listed[*sample] = true;
    for (std::size_t c = 0; c < geo.columns.size(); ++c) {
      sheet.columns[c].cells[*sample] = geo.columns[c].cells[g];
    }
  }
  if (std::ranges::count(sheet.listed, true) == 0) refuse_unrelated(grid, roster);
  return sheet;
}

}  // namespace

bool sheet_lists_samples(const Grid& grid, const Roster& roster) {
  if (is_series_matrix(grid)) return false;
  const NameIndex index(roster);
  const Frame frame(grid);
  // A column of times or replicates may match a header of numbers by chance.
  return std::ranges::any_of(frame.columns, [&](std::size_t column) {
    return !names_time(frame.title(column)) && !names_replicate(frame.title(column)) &&
           4 * rows_naming_samples(frame, column, index) > 3 * frame.rows.size();
  });
}

void join_sample_sheet(Roster& roster, const Grid& grid, bool lists_others) {
  SampleSheet sheet = is_series_matrix(grid) ? read_geo_sheet(grid, roster)
                                             : read_plain_sheet(grid, roster, lists_others);
  roster.place = grid.name;
  roster.sheet_only = std::move(sheet.others);
  roster.notes.insert(roster.notes.end(), grid.notes.begin(), grid.notes.end());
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
  Cells omitted;
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (!sheet.listed[i] && roster.samples[i].numeric) omitted.push_back(roster.samples[i].name);
  }
  roster.choose([&](std::size_t i) { return sheet.listed[i]; });
  for (SampleCandidate& sample : roster.samples) sample.numeric = true;
  if (omitted.empty()) return;
  roster.notes.push_back(fmt::format("{} left out, as not in the sheet: {}.",
                                     counted(omitted.size(), "sample"), listed(omitted)));
}

}  // namespace gpcycle
