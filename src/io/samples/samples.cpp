#include "io/samples/samples.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "data/titles.hpp"
#include "io/samples/steps.hpp"
#include "io/samples/time_column.hpp"

namespace gpcycle {
namespace {

using Origin = SampleColumn::Origin;

void number_candidates(Roster& roster) {
  if (roster.size() == 0) {
    refuse("{}: there is only one column. Separate the cells with tabs, commas or semicolons",
           roster.place);
  }
  if (roster.size() > 4 * limits::samples) {
    refuse(
        "{}: {} samples are past the limit of {}. If they are genes, title the first column 'time'",
        roster.place, roster.size(), limits::samples);
  }
  std::map<std::string, std::size_t> totals;
  std::map<std::string, std::size_t> seen;
  for (const SampleCandidate& sample : roster.samples) ++totals[sample.name];
  for (std::size_t i = 0; i < roster.size(); ++i) {
    SampleCandidate& sample = roster.samples[i];
    sample.index = i;
    sample.key = sample.name;
    if (totals[sample.name] > 1) sample.key += fmt::format("#{}", ++seen[sample.name]);
  }
}

// Titles without a number, such as "phase", stand before or after samples that have one.
void keep_numbered_titles(Roster& roster, std::size_t wanted) {
  const auto numbered = [](const SampleCandidate& sample) {
    return std::ranges::any_of(sample.name, is_digit);
  };
  const std::size_t first = std::ranges::find_if(roster.samples, numbered) - roster.samples.begin();
  const auto in_run = [&](std::size_t i) { return i >= first && i < first + wanted; };
  for (std::size_t i = 0; i < roster.size(); ++i) {
    if (numbered(roster.samples[i]) != in_run(i)) return;
  }
  if (first + wanted <= roster.size()) roster.keep(in_run);
}

// --times lists the titles that have times of their own if it has as many, and otherwise all.
void add_listed_times(Roster& roster, const SampleOptions& options) {
  for (const std::string& text : options.times) {
    const auto label = parse_time_label(text);
    if (looks_like_date(text) || (label && label->after.empty())) continue;
    refuse("--times: {} is not a time. Write numbers, as in 0,4,8 or 0h,30min,1h", shown(text));
  }
  const TimeColumn own =
      read_time_column(roster, {"", roster.names(), Origin::names}, DateOrder::day_first);
  const bool by_label = own.known_times().size() == options.times.size();
  roster.keep([&](std::size_t i) {
    return by_label ? own.labels[i].has_value() : roster.samples[i].numeric;
  });
  if (roster.kind == Roster::Kind::header) keep_numbered_titles(roster, options.times.size());
  if (roster.size() != options.times.size()) {
    refuse(
        "{}: there are {} samples ({}) but --times lists {}. Give one time for each, repeated "
        "for replicates, or choose samples with --columns",
        roster.place, roster.size(), listed(roster.names()), options.times.size());
  }
  std::erase_if(roster.columns, [](const SampleColumn& column) { return column.title == "time"; });
  roster.columns.insert(roster.columns.begin(), {"time", options.times, Origin::stated});
  roster.unit.clear();
}

// A column such as "time_unit" says what the numbers of another mean.
void take_unit_column(Roster& roster) {
  const auto found = std::ranges::find_if(roster.columns, [](const SampleColumn& column) {
    const auto words = title_words(column.title);
    const bool of_time = words.size() == 1 || (words.size() > 1 && names_time(words.front()));
    return of_time && is_one_of(words.back(), {"unit", "units"}) &&
           level_count(levels_of(column.cells)) == 1 &&
           !unit_named(lowercase(column.cells.front())).empty();
  });
  if (found == roster.columns.end()) return;
  roster.unit = unit_named(lowercase(found->cells.front()));
  roster.columns.erase(found);
}

void check_design(const Roster& roster) {
  std::set<double> times;
  for (const SampleCandidate& sample : roster.samples) times.insert(sample.time);
  if (roster.size() > limits::samples || times.size() > limits::times) {
    refuse(
        "{}: {} samples at {} times are past the limit of {} samples and {} times. Average "
        "neighbouring times",
        roster.place, roster.size(), times.size(), limits::samples, limits::times);
  }
  if (times.size() < limits::fewest_times) {
    refuse(
        "{}: only {} found, and a rhythm needs at least {}. Add time points, or give --times "
        "if the names were misread",
        roster.place, counted(times.size(), "distinct time"), limits::fewest_times);
  }
}

// Patterns may also be meant for what the names have given, or for the conditions as a whole.
void select_by_findings(Roster& roster, const std::vector<std::string>& patterns,
                        const SampleOptions& options) {
  if (patterns.empty()) return;
  const std::size_t own = roster.columns.size();
  if (roster.find("condition") == nullptr) roster.add({"condition", conditions_of(roster)});
  const auto left = select_samples(roster, patterns);
  report_unmatched(roster, left, left.size() < options.columns.size());
  roster.columns.resize(own);
}

void require_every_condition(const Roster& roster) {
  for (const SampleColumn* column : condition_columns(roster)) {
    const auto gap = std::ranges::find(column->cells, "");
    if (column->origin == SampleColumn::Origin::names || gap == column->cells.end()) continue;
    refuse("{}: sample {} has no value in {}. Fill it in, or leave the sample out", roster.place,
           shown(roster.samples[gap - column->cells.begin()].name), column->described());
  }
}

// The conditions are no column yet, but can be split by all the same.
void require_split_column(const Roster& roster, const std::string& title) {
  Cells titles;
  for (const SampleColumn& column : roster.columns) {
    if (!column.title.empty()) titles.push_back(column.title);
  }
  if (title.empty() || title == "condition" || std::ranges::count(titles, title) > 0) return;
  const SampleColumn* in_another_case = roster.find(title);
  if (in_another_case != nullptr) titles = {in_another_case->title};
  refuse("{}: --split-by {}: the samples have no such column. {}", roster.place, shown(title),
         titles.empty() ? "Give --samples a sheet that has it"
                        : fmt::format("Did you mean {}", shown(nearest(title, titles))) +
                              "? Or give --samples a sheet that has it");
}

// Returns whether the days were told by the table's order.
bool explain(Roster& roster, const std::vector<SampleCandidate>& all,
             const std::vector<std::string>& unmatched, const SampleOptions& options) {
  take_unit_column(roster);
  take_named_roles(roster, options);
  TimeSource source = find_times(roster, options);
  take_dates_from_clocks(roster, source);
  add_name_parts(roster, source, options);
  take_named_roles(roster, options);
  if (!options.split_is_within_samples) require_split_column(roster, options.split);
  find_days(roster, options, source);
  assign_roles(roster, source, options);
  select_by_findings(roster, unmatched, options);
  const Levels conditions = levels_of(conditions_of(roster));
  if (level_count(conditions) > 1 && options.conditions == Conditions::refused)
    refuse_conditions(roster, all, !options.split.empty());
  if (options.compares()) require_every_condition(roster);
  const bool unwrapped =
      place_days(roster, crossed(conditions, levels_of(roster.splits())), source, options.repeats);
  if (options.window) select_window(roster, *options.window);
  check_design(roster);
  return unwrapped;
}

// One of several files need only tell its samples from its annotation. What it cannot settle alone
// is left for all the files together.
Samples hand_over(Roster roster, const SampleOptions& options) {
  if (roster.kind == Roster::Kind::header) {
    keep_one_measure(roster, options.value_column);
    Roster tried = roster;
    try {
      if (!options.times.empty()) {
        add_listed_times(tried, options);
      } else if (!options.sheet) {
        find_times(tried, {.shortest_period = options.shortest_period, .dates = options.dates});
      }
    } catch (const std::invalid_argument&) {
      tried = roster;
    }
    std::set<std::size_t> kept;
    for (const SampleCandidate& sample : tried.samples) {
      if (sample.numeric || !std::isnan(sample.time)) kept.insert(sample.index);
    }
    roster.keep([&](std::size_t i) { return kept.contains(roster.samples[i].index); });
  } else {
    roster.keep([&](std::size_t i) { return roster.samples[i].numeric; });
  }
  if (roster.size() == 0)
    refuse("{}: no column holds numbers. Check that it is one of the experiment's files",
           roster.place);
  Samples samples{.table = {std::vector<double>(roster.size()), roster.names()},
                  .left_out = roster.left_out,
                  .notes = roster.notes};
  for (const SampleCandidate& sample : roster.samples) samples.indices.push_back(sample.index);
  options.collect(std::move(roster));
  return samples;
}

}  // namespace

UnreadSamples::UnreadSamples(const std::string& message, SampleListing draft)
    : std::invalid_argument(message +
                            ". `gpcycle inspect INPUT -o samples.tsv` writes the sample table, to "
                            "edit and pass back with --samples"),
      cause(message),
      listing(std::move(draft)) {}

Samples find_samples(Roster roster, const SampleOptions& options) {
  number_candidates(roster);
  const bool across = roster.kind == Roster::Kind::header;
  if (across) name_measured_samples(roster, options.value_column);
  if (options.collect) return hand_over(std::move(roster), options);
  const std::vector<SampleCandidate> all = roster.samples;
  roster.numbered = names_are_serial(roster);
  if (options.sheet)
    join_sample_sheet(roster, *options.sheet,
                      options.conditions == Conditions::compared_across_files);
  const auto unmatched = select_samples(roster, options.columns);
  if (across) keep_one_measure(roster, options.value_column);
  if (!options.times.empty()) add_listed_times(roster, options);
  Samples samples;
  try {
    samples.unwrapped = explain(roster, all, unmatched, options);
  } catch (const std::invalid_argument& error) {
    if (roster.size() > limits::samples) throw;
    roster.keep([&](std::size_t i) { return roster.samples[i].numeric; });
    throw UnreadSamples(error.what(), listing_of(roster));
  }
  samples.listing = listing_of(roster);
  samples.listing.sheet_only = std::move(roster.sheet_only);
  samples.listing.unlisted = std::move(roster.unlisted);
  SampleTable table = samples.listing.table;
  table.names = roster.names();
  const auto order = table.time_order();
  samples.table = table.rows(order);
  for (const std::size_t i : order) samples.indices.push_back(roster.samples[i].index);
  samples.left_out = std::move(roster.left_out);
  samples.notes = std::move(roster.notes);
  return samples;
}

}  // namespace gpcycle
