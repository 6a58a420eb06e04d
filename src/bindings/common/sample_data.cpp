#include "bindings/common/sample_data.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/time_units.hpp"
#include "data/time_label.hpp"
#include "data/titles.hpp"
#include "study/terms.hpp"

namespace gpcycle::bindings {
namespace {

void require_one_for_each(const Request& request, const SampleTable::Column& column) {
  const std::size_t length = std::max(column.cells.size(), column.numbers.size());
  const ValueView& values = request.values;
  if (length == values.samples) return;
  const std::string hint =
      !request.skipped.empty()
          ? fmt::format(". These columns hold no numbers, so are no samples: {}",
                        listed(request.skipped))
      : length == values.genes && length > 1 ? ", with genes in rows and samples in columns"
                                             : "";
  refuse("{} has {}, but {} has {}. Give one for each{}", request.input,
         counted(values.samples, request.verb == "decompose" ? "value" : "sample"),
         shown(column.name), counted(length, "value"), hint);
}

// Only labels that are a time and nothing else, since the rest could be a day or a condition.
void read_labels(const std::vector<std::string>& cells, SampleTable& table) {
  std::vector<TimeLabel> labels;
  std::set<std::string> units;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto label = parse_time_label(cells[i]);
    // ZT4.1 is R's name for a second ZT4, and the dash of ZT-4 may only join.
    const bool doubtful =
        label && !label->marker.empty() &&
        (label->dashed || !is_one_of(label->fraction, {"", "0", "5", "25", "75"}));
    if (!label || doubtful || !label->before.empty() || !label->after.empty()) {
      refuse(
          "the time of sample {}, {}, is not plainly a time. Give numbers, or labels such as ZT4 "
          "or 30min",
          i + 1, shown(cells[i]));
    }
    labels.push_back(*label);
    units.insert(label->unit.empty() ? table.time_unit : label->unit);
  }
  if (units.size() > 1 && units.contains("")) {
    refuse("some times have a unit ({}) and others have none. Give all a unit, or give numbers",
           *units.rbegin());
  }
  const std::string unit = units.size() == 1 ? *units.begin() : "h";
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::string& own = labels[i].unit.empty() ? table.time_unit : labels[i].unit;
    table.times[i] =
        own == unit ? labels[i].value : labels[i].value * seconds_in(own) / seconds_in(unit);
  }
  table.time_unit = unit;
}

void add_conditions(const std::vector<std::string>& names, SampleTable& table) {
  std::vector<std::string> joined(table.size());
  for (const std::string& name : names) {
    const SampleTable::Column& column = complete_column(table, "condition", name);
    for (std::size_t i = 0; i < joined.size(); ++i)
      joined[i] += (joined[i].empty() ? "" : "_") + column.cells[i];
  }
  for (SampleTable::Column& column : table.columns) {
    if (column.name == "condition" && column.cells != joined) column.name = "given_condition";
  }
  std::erase_if(table.columns, [](const auto& column) { return column.name == "condition"; });
  table.columns.insert(table.columns.begin(), {"condition", std::move(joined), {}});
}

// Whether samples that agree in `groups` differ in `cells`.
bool splits(const std::vector<std::string>& groups, const std::vector<std::string>& cells) {
  std::map<std::string_view, std::string_view> first;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (first.try_emplace(groups[i], cells[i]).first->second != cells[i]) return true;
  }
  return false;
}

// A few levels that each recur over time, under a title that is not a replicate's or a subject's.
bool sorts_into_groups(const SampleTable& samples, const SampleTable::Column& column) {
  if (names_replicate(column.name) || names_bookkeeping(column.name) ||
      std::ranges::any_of(title_words(column.name), is_subject_word))
    return false;
  std::map<std::string_view, std::set<double>> times;
  for (std::size_t i = 0; i < samples.size(); ++i) times[column.cells[i]].insert(samples.times[i]);
  const auto recurring =
      std::ranges::count_if(times, [](const auto& level) { return level.second.size() > 1; });
  return recurring >= 2 && 4 * times.size() <= samples.size();
}

}  // namespace

SampleTable samples_of(const Request& request) {
  const std::size_t count = request.values.samples;
  SampleTable table{std::vector<double>(count), request.sample_names};
  for (std::size_t i = table.names.size(); i < count; ++i)
    table.names.push_back(std::to_string(i + 1));
  for (const SampleTable::Column& column : request.sample_data) {
    require_one_for_each(request, column);
    if (column.numeric()) {
      table.add_numbers(column.name, column.numbers);
    } else {
      table.add_words(column.name, column.cells);
    }
  }
  const SampleTable::Column& times = complete_column(table, "time", request.time_column);
  table.time_unit = request.time_unit == "date" ? "d" : request.time_unit;
  if (table.time_unit.empty()) table.time_unit = unit_in_title(times.name);
  if (times.numeric()) {
    table.times = times.numbers;
  } else {
    read_labels(times.cells, table);
  }
  // The table has these two in their own right.
  std::erase_if(table.columns, [&](const SampleTable::Column& column) {
    return (column.name == "time" && request.time_column == "time") ||
           (column.name == "sample" && column.cells == table.names);
  });
  if (request.verb == "compare") add_conditions(request.condition_columns, table);
  return table;
}

std::vector<std::string> check_pooling(const SampleTable& samples, const Options& options,
                                       bool comparing) {
  const auto explained = [&](const std::string& name) {
    return std::ranges::count(options.covariates, name) > 0 || (comparing && name == "condition");
  };
  // Samples that agree in this are taken for replicates.
  std::vector<std::string> cells(samples.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i] = fmt::format("{}", samples.times[i]);
    for (const SampleTable::Column& column : samples.columns) {
      const bool slope =
          column.numeric() && 2 * samples.levels(column.name).size() > samples.size();
      if (explained(column.name) && !slope) cells[i] += '\t' + column.cells[i];
    }
  }
  std::vector<std::string> warnings;
  for (const SampleTable::Column& column : samples.columns) {
    if (explained(column.name) || column.name == options.subject || !splits(cells, column.cells))
      continue;
    const bool condition = names_condition(column.name);
    if (!condition && !sorts_into_groups(samples, column)) continue;
    const std::string groups =
        fmt::format("{} ({})", shown(column.name), listed(samples.levels(column.name)));
    if (condition && !comparing) {
      refuse(
          "the samples differ in {}, and would be pooled as replicates. Keep the samples of one, "
          "compare them, or allow for their levels with --covariate {}",
          groups, shown(column.name));
    }
    warnings.push_back(
        fmt::format("Samples that differ in {} were pooled as replicates. To allow for their "
                    "levels, give --covariate {}.",
                    groups, shown(column.name)));
  }
  return warnings;
}

}  // namespace gpcycle::bindings
