#include "data/series_groups.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/errors.hpp"
#include "data/levels.hpp"
#include "data/well.hpp"
#include "model/core/long_record.hpp"

namespace gpcycle {
namespace {

// WT_1, WT.2, WT 3, WT_rep4 and WT_fly5 are all of WT. In Per1 the number is part of the name. An
// instrument may add a word to the name of each file, as in WT_1_Raw.
std::string without_replicate(std::string id) {
  if (const std::size_t last = id.find_last_of("_.- ");
      last != 0 && last != npos && is_one_of(lowercase(id.substr(last + 1)), {"raw", "counts"}))
    id.resize(last);
  const std::size_t mark = id.find_last_of("_.- #");
  if (mark == 0 || mark == npos || !is_digit(id.back())) return id;
  std::string word = lowercase(id.substr(mark + 1));
  std::erase_if(word, is_digit);
  if (word.size() < 2 || word.starts_with("rep") || is_subject_word(word) ||
      is_one_of(word, {"dish", "fly", "plant", "well"}))
    id.resize(mark);
  return id;
}

bool mostly_repeat(const Cells& ids) {
  std::map<std::string_view, std::size_t> counts;
  for (const std::string& id : ids) ++counts[id];
  return 2 * std::ranges::count_if(ids, [&](const auto& id) { return counts[id] > 1; }) >
         std::ssize(ids);
}

// Where titles repeated, R and pandas leave the first as it is: Col-0, Col-0.1 and Col-0.2.
Cells groups_in_ids(const Cells& ids) {
  if (mostly_repeat(ids)) return ids;
  Cells stems(ids.size());
  std::ranges::transform(ids, stems.begin(), without_replicate);
  const std::set<std::string> known(stems.begin(), stems.end());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    if (known.contains(ids[i])) stems[i] = ids[i];
  }
  return stems;
}

// In plate1_WT_1 the file's name is no part of the group's. In WT_A1 and WT_rep1 it is all of it.
Cells groups_in_ids(const Catalogue& catalogue) {
  // A map may have added a column of this title, which spells the files in its own way.
  const auto files = std::ranges::find(catalogue.annotation, "file", &TextColumn::name);
  if (files == catalogue.annotation.end() || catalogue.paths.size() < 2 ||
      are_wells_or_channels(catalogue.ids))
    return groups_in_ids(catalogue.ids);
  Cells groups;
  Cells own;
  for (std::size_t i = 0; i < catalogue.ids.size(); ++i) {
    const std::string& id = catalogue.ids[i];
    const bool only_numbered = without_replicate(id) == files->cells[i];
    own.emplace_back(only_numbered ? id : id_within_file(id, files->cells[i]));
    if (i + 1 < catalogue.ids.size() && files->cells[i + 1] == files->cells[i]) continue;
    std::ranges::move(groups_in_ids(std::exchange(own, {})), std::back_inserter(groups));
  }
  return groups;
}

Cells cells_of(const Catalogue& catalogue, const std::string& title, std::string_view option) {
  if (const TextColumn* column = find_annotation(catalogue, title)) {
    Cells cells = column->cells;
    std::ranges::replace(cells, std::string("NA"), std::string());
    return cells;
  }
  if (lowercase(title) == "id") return groups_in_ids(catalogue);
  Cells titles{"id"};
  for (const TextColumn& column : catalogue.annotation) titles.push_back(column.name);
  refuse("{} {} is no column of the annotation. Give one of {}{}", option, shown(title),
         listed(titles),
         with_files(", or add a table or a plate's map with --annotation",
                    ", or a value for each series"));
}

// The one column that has the control among its cells.
std::string column_with(const Catalogue& catalogue, const std::string& control) {
  Cells titles;
  for (const TextColumn& column : catalogue.annotation) {
    if (std::ranges::count(column.cells, control) > 0) titles.push_back(column.name);
  }
  if (titles.size() == 1) return titles.front();
  refuse(
      "--control {} is the group that changes are measured from. Name the column of groups with "
      "--group-by; for "
      "conditions of the samples, use {}",
      shown(control), with_files("`gpcycle compare`", "a comparison"));
}

// In order of appearance, but for the control. Unless it is named, that is a wild type if there is
// just one, and otherwise the first.
Cells names_of_groups(const Cells& cells, const std::string& control,
                      std::vector<std::string>& notes) {
  Cells names;
  const Levels levels = levels_of(cells);
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (levels[i] == names.size()) names.push_back(cells[i]);
  }
  std::erase(names, "");
  const auto is_wild_type = [](const std::string& name) {
    return is_one_of(lowercase(name), {"wt", "wild type", "wild-type", "wild_type", "wildtype",
                                       "control", "ctrl", "vehicle", "dmso", "untreated", "0"});
  };
  const auto is_blank = [](const std::string& name) {
    return is_one_of(lowercase(name), {"blank", "empty"});
  };
  auto first = std::ranges::count_if(names, is_wild_type) == 1
                   ? std::ranges::find_if(names, is_wild_type)
                   : std::ranges::find_if_not(names, is_blank);
  if (first == names.end()) first = names.begin();
  if (!control.empty()) {
    first = std::ranges::find(names, as_spelt_among(names, control));
    if (first == names.end())
      refuse("--control {} is not a group. Give one of {}", shown(control), listed(names));
  } else if (names.size() > 1) {
    notes.push_back(
        fmt::format("Changes are measured from {}; --control names another group.", shown(*first)));
  }
  if (first != names.end()) std::rotate(names.begin(), first, first + 1);
  return names;
}

// WT and wt are mostly one group that was typed twice, but in genetics they need not be.
void warn_of_like_names(const Cells& names, std::vector<std::string>& warnings) {
  std::map<std::string, std::string> seen;
  for (const std::string& name : names) {
    std::string key = lowercase(name);
    std::erase_if(key, [](char each) { return each == ' ' || each == '_'; });
    if (key.ends_with('.')) key.pop_back();
    const auto [first, added] = seen.emplace(key, name);
    if (added) continue;
    warnings.push_back(
        fmt::format("{} and {} were taken for two groups. If they are one, spell them alike.",
                    shown(first->second), shown(name)));
    return;
  }
}

}  // namespace

const TextColumn* find_annotation(const Catalogue& catalogue, std::string_view title) {
  // The last, since a table that the user adds comes after the input's own columns.
  const auto& columns = catalogue.annotation;
  const auto found = std::find_if(columns.rbegin(), columns.rend(), [&](const TextColumn& column) {
    return lowercase(column.name) == lowercase(title);
  });
  return found == columns.rend() ? nullptr : &*found;
}

std::string_view id_within_file(std::string_view id, const std::string& file) {
  return id.starts_with(file + "_") ? id.substr(file.size() + 1) : id;
}

void group_series(const Catalogue& catalogue, const GroupOptions& options, StudyDesign& design) {
  if (design.settings.compares()) return;
  design.named_as_wells = are_wells_or_channels(catalogue.ids);
  const std::string& control = design.options.control;
  std::string title = options.column;
  if (title.empty() && catalogue.ids.size() <= limits::wells && mostly_repeat(catalogue.ids) &&
      is_long_record(design.schedule, design.settings.bounds.period)) {
    title = "id";
    design.notes.emplace_back(
        "Series with one id were taken for a group; --group-by names other groups.");
  }
  if (title.empty() && !control.empty()) title = column_with(catalogue, control);
  if (title.empty() && !options.batch.empty())
    refuse(
        "--batch is allowed for when groups are compared. Give --group-by too; for batches of "
        "samples, give --covariate");
  if (title.empty()) return;

  const Cells cells = cells_of(catalogue, title, "--group-by");
  const Cells batches = options.batch.empty() ? Cells(cells.size(), "all")
                                              : cells_of(catalogue, options.batch, "--batch");
  SeriesGroups& groups =
      design.groups.emplace(SeriesGroups{names_of_groups(cells, control, design.notes)});
  if (groups.names.empty() || groups.names.size() > limits::wells) {
    refuse(
        "--group-by {} makes {}, and there must be from 1 to {}. Check that the annotation has the "
        "series' ids, such as {}",
        shown(title), counted(groups.names.size(), "group"), limits::wells,
        shown(catalogue.ids.front()));
  }
  warn_of_like_names(groups.names, design.warnings);
  if (groups.names.size() == cells.size() && cells.size() > 2)
    design.warnings.emplace_back(
        "Each series is a group of its own, so there are no intervals or tests. Name replicates as "
        "in WT_1 and WT_2, or give --group-by a column in which they share a value.");
  const Levels batch_numbers = levels_of(batches);
  Cells alone;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!cells[i].empty() && batches[i].empty())
      refuse("series {} has no value in {}. Fill it in, or leave out --batch",
             shown(catalogue.ids[i]), shown(options.batch));
    if (cells[i].empty()) alone.push_back(catalogue.ids[i]);
    groups.groups.push_back(
        cells[i].empty()
            ? -1
            : static_cast<int>(std::ranges::find(groups.names, cells[i]) - groups.names.begin()));
    groups.batches.push_back(static_cast<int>(batch_numbers[i]));
  }
  if (alone.empty()) return;
  design.notes.push_back(
      fmt::format("{} in no group, for want of a value in {}: {}.",
                  counted(alone.size(), "series") + (alone.size() == 1 ? " is" : " are"),
                  shown(title), listed(alone)));
}

}  // namespace gpcycle
