#include "io/tables/table.hpp"

#include <filesystem>
#include <set>
#include <unordered_map>

#include "base/errors.hpp"
#include "base/units.hpp"
#include "io/system/bytes.hpp"
#include "io/system/checksum.hpp"

namespace gpcycle {
namespace {

using Files = std::vector<NamedDataset>;

// The files' names without their endings or, if those are alike, their folders' or their paths.
Cells names_of(const Files& files) {
  Cells stems, folders, paths;
  std::set<std::filesystem::path> seen;
  for (const NamedDataset& file : files) {
    const std::filesystem::path path = file.path;
    if (!seen.insert(std::filesystem::weakly_canonical(path)).second)
      refuse("{} is given twice. Give a file for each condition", input_name(file.path));
    stems.push_back((path.extension() == ".gz" ? path.stem() : path).stem());
    folders.push_back(path.parent_path().filename());
    paths.push_back(file.path);
  }
  for (Cells& names : std::array{std::ref(stems), std::ref(folders)}) {
    if (level_count(levels_of(names)) == names.size() && std::ranges::count(names, "") == 0)
      return names;
  }
  return paths;
}

std::string common_unit(const Files& files) {
  std::set<std::string> units;
  for (const NamedDataset& file : files) units.insert(file.dataset->catalogue.samples.time_unit);
  if (units.size() == 1) return *units.begin();
  if (units.contains("") && units != std::set<std::string>{"", "h"}) {
    refuse(
        "the times of some files have a unit ({}) and those of others have none. Give all a unit, "
        "as in 30min",
        *units.rbegin());
  }
  return "h";
}

Cells column_names(const Files& files) {
  Cells names;
  for (const NamedDataset& file : files) {
    for (const SampleTable::Column& column : file.dataset->catalogue.samples.columns) {
      if (std::ranges::count(names, column.name) == 0) names.push_back(column.name);
    }
  }
  return names;
}

// It has no value for the samples of a file that lacks it.
SampleTable::Column joined_column(const Files& files, const std::string& name,
                                  std::vector<std::string>& notes) {
  SampleTable::Column joined{name};
  for (const NamedDataset& file : files) {
    const std::size_t count = file.dataset->samples();
    const SampleTable::Column absent{name, Cells(count), std::vector<double>(count, NAN)};
    const SampleTable::Column* found = file.dataset->catalogue.samples.find(name);
    if (found == nullptr)
      notes.push_back(fmt::format("{} has no {}, so its samples have none.", input_name(file.path),
                                  shown(name)));
    const SampleTable::Column& own = found != nullptr ? *found : absent;
    joined.cells.insert(joined.cells.end(), own.cells.begin(), own.cells.end());
    joined.numbers.insert(joined.numbers.end(), own.numbers.begin(), own.numbers.end());
  }
  if (joined.numbers.size() < joined.cells.size()) joined.numbers.clear();
  return joined;
}

// In the files' order.
SampleTable joined_samples(const Files& files, const std::string& title,
                           std::vector<std::string>& notes) {
  const Cells names = names_of(files);
  SampleTable all{.time_unit = common_unit(files)};
  Cells conditions, origins;
  for (std::size_t f = 0; f < files.size(); ++f) {
    const SampleTable& own = files[f].dataset->catalogue.samples;
    const SampleTable::Column* given =
        own.find("condition") != nullptr ? own.find("condition") : own.find(title);
    const bool several = conditions_in(own).size() > 1;
    for (std::size_t i = 0; i < own.size(); ++i) {
      all.times.push_back(own.times[i] * seconds_in(own.time_unit) / seconds_in(all.time_unit));
      all.names.push_back(own.name(i));
      origins.push_back(names[f]);
      conditions.push_back(given == nullptr ? names[f]
                           : several        ? names[f] + "_" + given->cells[i]
                                            : given->cells[i]);
    }
  }
  all.add_words("condition", level_count(levels_of(conditions)) > 1 ? conditions : origins);
  for (const std::string& name : column_names(files)) {
    if (name == "condition") continue;
    SampleTable::Column joined = joined_column(files, name, notes);
    if (joined.name == "subject" &&
        !determines(levels_of(joined.cells), levels_of(all.columns.front().cells))) {
      notes.emplace_back(
          "Subjects that have one name in several files are taken to be the same subject.");
    }
    all.columns.push_back(std::move(joined));
  }
  return all;
}

void require_the_sheets_samples(const Files& files) {
  for (const std::string& name : files.front().dataset->catalogue.listing.sheet_only) {
    const bool lost = std::ranges::all_of(files, [&](const NamedDataset& file) {
      return std::ranges::count(file.dataset->catalogue.listing.sheet_only, name) > 0;
    });
    if (!lost) continue;
    refuse("the sheet's sample {} is in none of the files. Correct its name, or remove its row",
           shown(name));
  }
}

// For each file, the row of the joined table that each of its genes has.
std::vector<std::vector<std::size_t>> match_genes(const Files& files, Catalogue& joined) {
  std::vector<std::vector<std::size_t>> rows(files.size());
  const bool alike = std::ranges::all_of(files, [&](const NamedDataset& file) {
    return file.dataset->catalogue.ids == files.front().dataset->catalogue.ids;
  });
  std::unordered_map<std::string_view, std::size_t> known;
  std::vector<std::vector<bool>> present(files.size());
  for (std::size_t f = 0; f < files.size(); ++f) {
    for (const std::string& id : files[f].dataset->catalogue.ids) {
      const std::size_t row =
          alike ? rows[f].size() : known.try_emplace(id, known.size()).first->second;
      if (row == joined.ids.size()) joined.ids.push_back(id);
      present[f].resize(joined.ids.size());
      if (present[f][row]) {
        refuse(
            "{}: the id {} is repeated, so its rows cannot be matched with the other files'. Make "
            "the ids unique, or give all files the same rows",
            input_name(files[f].path), shown(id));
      }
      present[f][row] = true;
      rows[f].push_back(row);
    }
  }
  for (std::size_t f = 0; f < files.size(); ++f) {
    const std::size_t absent = joined.ids.size() - rows[f].size();
    if (absent == 0) continue;
    if (f > 0 && std::ranges::min(rows[f]) >= rows.front().size()) {
      refuse(
          "{} and {} have no id in common: theirs are like {} and {}. Choose the ids with "
          "--id-column",
          input_name(files.front().path), input_name(files[f].path), shown(joined.ids.front()),
          shown(joined.ids[rows[f].front()]));
    }
    const std::size_t example = std::ranges::find(present[f], false) - present[f].begin();
    joined.notes.push_back(fmt::format(
        "{} lacks {} of the other files, such as {}, which cannot be compared.",
        input_name(files[f].path), counted(absent, "gene"), shown(joined.ids[example])));
  }
  return rows;
}

// Where files disagree about a gene, the first that has a cell for it holds, with a note.
void join_annotation(const Files& files, const std::vector<std::vector<std::size_t>>& rows,
                     Catalogue& joined) {
  for (std::size_t f = 0; f < files.size(); ++f) {
    const auto& own = files[f].dataset->catalogue.annotation;
    for (auto column = own.begin(); column != own.end(); ++column) {
      // A file may repeat a title, and then its second goes with the others' second.
      auto earlier = std::ranges::count(own.begin(), column, column->name, &TextColumn::name);
      const auto found = std::ranges::find_if(joined.annotation, [&](const TextColumn& other) {
        return other.name == column->name && earlier-- == 0;
      });
      TextColumn& target =
          found != joined.annotation.end()
              ? *found
              : joined.annotation.emplace_back(TextColumn{column->name, Cells(joined.ids.size())});
      std::size_t overruled = 0;
      for (std::size_t gene = 0; gene < rows[f].size(); ++gene) {
        std::string& cell = target.cells[rows[f][gene]];
        if (cell.empty()) cell = column->cells[gene];
        overruled += column->cells[gene].empty() || column->cells[gene] == cell ? 0 : 1;
      }
      if (overruled == 0) continue;
      joined.notes.push_back(fmt::format(
          "{} gives {} another {} than an earlier file does. The results have the earlier one.",
          input_name(files[f].path), counted(overruled, "gene"), shown(column->name)));
    }
  }
}

}  // namespace

std::unique_ptr<Table> join_conditions(const Files& files, const std::string& title) {
  require_the_sheets_samples(files);
  auto table = std::make_unique<Table>();
  Catalogue& joined = table->catalogue;
  Sha256 sum;
  for (const auto& [path, dataset] : files) {
    for (const std::string& note : dataset->catalogue.notes)
      joined.notes.push_back(input_name(path) + ": " + note);
    joined.skipped.insert(joined.skipped.end(), dataset->catalogue.skipped.begin(),
                          dataset->catalogue.skipped.end());
    sum.add(dataset->catalogue.checksum);
  }
  joined.checksum = sum.hex();
  joined.layout = counted(files.size(), "file");
  joined.listing.table = joined_samples(files, title, joined.notes);
  const std::vector<std::size_t> order = joined.listing.table.time_order();
  joined.samples = joined.listing.table.rows(order);
  std::vector<std::size_t> places(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) places[order[i]] = i;

  const auto rows = match_genes(files, joined);
  check_size(table->genes(), table->samples(), "the files together");
  join_annotation(files, rows, joined);
  table->values.assign(table->genes() * table->samples(), NAN);
  std::size_t first = 0;
  for (std::size_t f = 0; f < files.size(); ++f) {
    files[f].dataset->for_each_gene([&](std::size_t gene, std::span<const double> values) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        table->values[rows[f][gene] * table->samples() + places[first + i]] = values[i];
      }
    });
    first += files[f].dataset->samples();
  }
  return table;
}

}  // namespace gpcycle
