#include <algorithm>
#include <set>

#include "base/errors.hpp"
#include "base/units.hpp"
#include "data/titles.hpp"
#include "io/cells/numbers.hpp"
#include "io/samples/steps.hpp"

namespace gpcycle {
namespace {

std::optional<double> day_number(const std::string& cell) {
  const std::string lower = lowercase(cell);
  const std::size_t start = lower.starts_with("day") ? 3 : lower.starts_with("d") ? 1 : 0;
  const auto number =
      parse_any_number(lower.substr(std::min(lower.find_first_not_of(" _d", start), lower.size())));
  return number && *number == std::floor(*number) && std::abs(*number) < 1e8 ? number
                                                                             : std::nullopt;
}

// Empty unless every cell is a day.
std::vector<double> days_in(Roster& roster, Cells cells, DateOrder order, bool& calendar) {
  for (std::string& cell : cells) {
    if (cell.size() != 8 || !std::ranges::all_of(cell, is_digit)) continue;
    cell = fmt::format("{}-{}-{}", cell.substr(0, 4), cell.substr(4, 2), cell.substr(6));
  }
  calendar = std::ranges::all_of(cells, looks_like_date);
  Dates dates;
  if (calendar) dates = read_dates(cells, order, roster.place);
  for (std::size_t i = 0; i < cells.size() && !calendar; ++i)
    dates.days.push_back(day_number(cells[i]));
  std::vector<double> days;
  for (const auto& day : dates.days) {
    if (!day) return {};
    days.push_back(std::floor(*day));
  }
  if (!dates.note.empty()) roster.notes.push_back(dates.note);
  return days;
}

// 9h30 is a time of day too, but 9h may be a time since the start.
bool is_clock(const TimeLabel& label, const std::string& cell) {
  const std::size_t unit = label.before.size() + label.digits.size();
  return label.clock || (unit < cell.size() && cell[unit] == 'h' && is_digit(cell[unit + 1]));
}

// Times that pass 24 h as the days go on have the days in them already.
bool needs_days(const Roster& roster) {
  std::set<std::pair<double, double>> moments;
  for (const SampleCandidate& sample : roster.samples) moments.emplace(sample.time, sample.day);
  const bool in_step = std::ranges::adjacent_find(moments, [](const auto& a, const auto& b) {
                         return b.first == a.first || b.second < a.second;
                       }) == moments.end();
  return !in_step || moments.rbegin()->first * seconds_in(roster.unit) < 86400;
}

}  // namespace

void take_dates_from_clocks(Roster& roster, const TimeSource& source) {
  Cells dates;
  for (std::size_t i = 0; i < roster.size(); ++i) {
    const TimeLabel& label = roster.samples[i].label;
    const std::string& before = label.before;
    dates.push_back(before.substr(0, before.find_last_not_of(" ,_-Tt") + 1));
    if (!looks_like_date(dates.back()) || !is_clock(label, roster.columns[source.column].cells[i]))
      return;
  }
  if (level_count(levels_of(dates)) < 2) return;
  for (SampleCandidate& sample : roster.samples) sample.label.before.clear();
  roster.add({"date", std::move(dates)});
}

void find_days(Roster& roster, const SampleOptions& options, TimeSource& source) {
  const auto forget = [&] {
    for (SampleCandidate& sample : roster.samples) sample.day = 0;
    source.days_from.clear();
  };
  if (roster.size() == 0) return;
  const auto [first, last] = std::ranges::minmax(roster.samples, {}, &SampleCandidate::time);
  const bool one_day = (last.time - first.time) * seconds_in(roster.unit) <= 86400;
  const bool settled = roster.kind == Roster::Kind::store && !options.sheet;
  if (!one_day || source.dated || settled || options.repeats == Repeats::replicates) {
    return forget();
  }
  // A count of days is surer than a date.
  for (const bool dates : {false, true}) {
    for (SampleColumn& column : roster.columns) {
      if (!source.days_from.empty() || column.role != Role::unknown || !names_day(column.title) ||
          level_count(levels_of(column.cells)) < 2 ||
          looks_like_date(column.cells.front()) != dates) {
        continue;
      }
      const auto days = days_in(roster, column.cells, options.dates, source.calendar_days);
      if (days.empty()) continue;
      for (std::size_t i = 0; i < roster.size(); ++i) roster.samples[i].day = days[i];
      if (!needs_days(roster)) return forget();
      column.role = Role::day;
      source.days_from = column.described();
    }
  }
}

}  // namespace gpcycle
