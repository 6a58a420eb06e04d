#include "io/samples/sample_sheet.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/cells/frame.hpp"
#include "io/samples/time_label.hpp"

namespace gpcycle {
namespace {

// Finds a sample by its name, or by its file's name without the folder or the endings.
class NameIndex {
 public:
  explicit NameIndex(const std::vector<SampleCandidate>& candidates) {
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      const std::string& name = candidates[i].name;
      exact_.emplace(name, i);
      if (!candidates[i].alias.empty()) exact_.emplace(candidates[i].alias, i);
      const std::string file = name.substr(name.rfind('/') + 1);
      loose_.emplace(file, i);
      if (file.find('.') != std::string::npos) loose_.emplace(file.substr(0, file.find('.')), i);
    }
  }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const {
    for (const auto* names : {&exact_, &loose_}) {
      if (names->count(name) == 1) return names->find(name)->second;
    }
    return std::nullopt;
  }

 private:
  std::multimap<std::string, std::size_t, std::less<>> exact_, loose_;
};

std::size_t matches(const Frame& frame, std::size_t column, const NameIndex& index) {
  return std::ranges::count_if(frame.rows, [&](std::size_t row) {
    return index.find(frame.grid.cell(row, column)).has_value();
  });
}

std::size_t time_column(const Frame& frame, std::size_t name_column, const SampleOptions& options) {
  std::vector<std::size_t> titled;
  std::vector<std::size_t> timed;
  for (const std::size_t column : frame.columns) {
    const bool parses = parse_time_label(frame.grid.cell(frame.rows.front(), column)).has_value();
    if (column == name_column || names_replicate(frame.title(column)) ||
        options.explains(frame.title(column)))
      continue;
    if (names_time(frame.title(column)) && lowercase(frame.title(column)) != "date")
      titled.push_back(column);
    if (parses) timed.push_back(column);
  }
  const auto& choices = titled.empty() ? timed : titled;
  if (choices.size() != 1) {
    refuse("{}: {} column could hold the times. Keep one, with the title 'time'",
           frame.header_place(), choices.empty() ? "no" : "more than one");
  }
  return choices.front();
}

}  // namespace

SheetTimes read_sample_sheet(const SampleOptions& options,
                             const std::vector<SampleCandidate>& candidates) {
  const Grid grid = read_grid(options.sheet_path, {options.sheet_encoding});
  const NameIndex index(candidates);
  const Frame whole(grid, Frame::Header::absent);
  const std::size_t names = std::ranges::max(
      whole.columns, {}, [&](auto column) { return matches(whole, column, index); });
  const bool headless = index.find(grid.cell(whole.rows.front(), names)).has_value();
  const Frame frame(grid, headless ? Frame::Header::absent : Frame::Header::first_row);
  if (frame.rows.empty() || matches(whole, names, index) == 0) {
    refuse("{}: no cell names a sample of the table, such as {}. List each sample's name and time",
           grid.name, shown(candidates.back().name));
  }
  const std::size_t times = time_column(frame, names, options);
  const auto condition = std::ranges::find_if(frame.columns, [&](std::size_t column) {
    return names_condition(frame.title(column)) && !options.explains(frame.title(column));
  });

  SheetTimes sheet{std::vector<std::string>(candidates.size()),
                   std::vector<std::string>(candidates.size()), unit_in_title(frame.title(times)),
                   grid.notes, std::vector<std::vector<Fact>>(candidates.size())};
  for (const std::size_t row : frame.rows) {
    const auto sample = index.find(grid.cell(row, names));
    if (!sample) {
      refuse("{}: the table has no one sample named {}. Correct the name, or remove the row",
             grid.place(row, names), shown(grid.cell(row, names)));
    }
    const std::string_view text = grid.cell(row, times);
    const auto label = parse_time_label(text);
    if (!label || !label->after.empty()) {
      refuse("{}: {} is not a time. Write a number, as in 4, 4h or ZT4", grid.place(row, times),
             shown(text));
    }
    if (!sheet.texts[*sample].empty() && sheet.texts[*sample] != text) {
      refuse("{}: sample {} has two times. Keep one", grid.place(row),
             shown(grid.cell(row, names)));
    }
    sheet.texts[*sample] = text;
    if (condition != frame.columns.end()) sheet.conditions[*sample] = grid.cell(row, *condition);
    std::vector<Fact> facts;
    for (const std::size_t column : frame.columns) {
      if (column == names || column == times) continue;
      facts.push_back({frame.title(column), std::string(grid.cell(row, column))});
    }
    for (std::size_t f = 0; f < sheet.facts[*sample].size(); ++f) {
      if (!options.explains(facts[f].title) || facts[f].cell == sheet.facts[*sample][f].cell)
        continue;
      refuse("{}: sample {} has two values of {}. Keep one", grid.place(row),
             shown(grid.cell(row, names)), shown(facts[f].title));
    }
    sheet.facts[*sample] = std::move(facts);
  }
  return sheet;
}

}  // namespace gpcycle
