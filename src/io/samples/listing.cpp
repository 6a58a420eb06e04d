#include "io/samples/steps.hpp"

#include <algorithm>
#include <array>

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/sort.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

using Origin = SampleColumn::Origin;

SampleTable::Column typed_column(std::string name, Cells cells) {
  std::vector<double> numbers;
  for (std::string& cell : cells) {
    if (is_missing_word(cell)) cell.clear();
    const auto number = cell.empty() ? std::optional<double>(NAN) : parse_any_number(cell);
    if (number) numbers.push_back(*number);
  }
  if (numbers.size() < cells.size()) numbers.clear();
  return {std::move(name), std::move(cells), std::move(numbers)};
}

const char* word_for(Role role) {
  constexpr std::array words{"not explained", "time",      "day",        "replicate", "subject",
                             "condition",     "covariate", "annotation", "split"};
  return words[static_cast<std::size_t>(role)];
}

// The condition that comes first in the order that the file gives to the levels, if it gives one.
std::string first_in_order(const Roster& roster, const std::vector<const SampleColumn*>& sources) {
  if (std::ranges::all_of(sources, &Cells::empty, &SampleColumn::order)) return "";
  const auto places = [&](std::size_t sample) {
    std::vector<std::ptrdiff_t> own;
    own.reserve(sources.size());
    for (const SampleColumn* column : sources)
      own.push_back(std::ranges::find(column->order, column->cells[sample]) -
                    column->order.begin());
    return own;
  };
  return conditions_of(roster)[std::ranges::min(indices(roster.size()), {}, places)];
}

}  // namespace

SampleListing listing_of(const Roster& roster) {
  SampleListing listing;
  SampleTable& table = listing.table;
  table.time_unit = roster.unit;
  for (const SampleCandidate& sample : roster.samples) {
    table.names.push_back(sample.key);
    table.times.push_back(sample.time);
  }
  const auto time = std::ranges::find(roster.columns, Role::time, &SampleColumn::role);
  listing.explanations.emplace_back(
      "time", time == roster.columns.end() ? "not found" : "from " + time->described());
  const auto sources = condition_columns(roster);
  if (!sources.empty()) {
    table.add_words("condition", conditions_of(roster));
    listing.first_in_order = first_in_order(roster, sources);
    Cells origins;
    for (const SampleColumn* column : sources) origins.push_back(column->described());
    listing.explanations.emplace_back("condition", "from " + first_few(origins, " and "));
  }
  std::vector<const SampleColumn*> others;
  const Cells names = roster.names();
  const Cells splits = roster.splits();
  for (const SampleColumn& column : roster.columns) {
    const bool is_condition = sources.size() == 1 && sources[0] == &column &&
                              (column.origin == Origin::names || column.title == "condition");
    const bool is_names = column.cells == names && column.role != Role::condition &&
                          column.role != Role::subject && column.role != Role::covariate &&
                          column.role != Role::split;
    const bool is_split =
        column.origin == Origin::names && column.role != Role::split && column.cells == splits;
    if (column.role != Role::time && !is_condition && !is_names && !is_split)
      others.push_back(&column);
  }
  sort_by(others, [](const auto* column) { return column->role != Role::subject; });
  for (const SampleColumn* column : others) {
    std::string title = column->title;
    // Only conditions are called so, or they would be taken for such when the table is read again.
    const bool pooled = is_one_of(title, {"condition", "other_condition"}) &&
                        (column->role == Role::replicate || column->role == Role::annotation) &&
                        level_count(levels_of(column->cells)) > 1;
    if (pooled) title = column->role == Role::replicate ? "replicate_set" : "other_label";
    while (title == "time" || title == "sample" || table.find(title) != nullptr)
      title.insert(0, "given_");
    listing.explanations.emplace_back(
        title, word_for(column->role) +
                   std::string(column->origin == Origin::names ? ", from the names" : ""));
    table.columns.push_back(typed_column(std::move(title), column->cells));
    if (column->categorical) table.columns.back().numbers.clear();
  }
  return listing;
}

}  // namespace gpcycle
