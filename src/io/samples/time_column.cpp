#include "io/samples/time_column.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "data/titles.hpp"
#include "io/samples/name_words.hpp"

namespace gpcycle {
namespace {

using Labels = TimeLabels;

template <typename Test>
bool every(const Labels& labels, Test test) {
  return std::ranges::all_of(labels, [&](const auto& label) { return !label || test(*label); });
}

bool consecutive(const std::vector<double>& values) {
  const auto [low, high] = std::ranges::minmax(values);
  return high - low == static_cast<double>(distinct(values) - 1);
}

Labels dated_labels(const Dates& dates) {
  double first = HUGE_VAL;
  for (const auto& days : dates.days) first = std::min(first, std::floor(days.value_or(HUGE_VAL)));
  Labels labels;
  for (const auto& days : dates.days) {
    labels.emplace_back();
    if (days) labels.back() = TimeLabel{std::round((*days - first) * 86400) / 3600, "h", "date"};
  }
  return labels;
}

// T1, T2, T3 or 1_WT, 2_WT: positions, not times.
bool counted_off(const Labels& labels) {
  const auto position = [](const TimeLabel& label) {
    const bool named = std::ranges::any_of(label.after, is_letter) &&
                       lowercase(label.after).find("rep") == std::string::npos;
    return label.unit.empty() && (is_one_of(label.marker, {"t", "tp", "timepoint"}) ||
                                  (named && is_one_of(label.marker, {"", "x"})));
  };
  const auto values = values_of(labels);
  const bool all_differ = distinct(values) == values.size();
  return every(labels, position) &&
         (counts_from_one(values) ||
          (all_differ && consecutive(values) && std::ranges::min(values) >= 100));
}

// 0200 and 1430 are clock times. Without a leading zero they could be minutes, unless a day is
// given beside them.
void read_military(Labels& labels, bool beside_days) {
  const auto fits = [](const TimeLabel& label) {
    return label.digits.size() <= 4 && label.fraction.empty() && !label.clock &&
           is_one_of(label.unit, {"", "h"}) && label.value >= 0 && label.value <= 2400 &&
           std::fmod(label.value, 100) < 60;
  };
  const auto unpadded = [](const TimeLabel& label) {
    return label.digits.size() < 4 || label.digits[0] != '0';
  };
  const auto plain = values_of(labels);
  if (plain.empty() || !every(labels, fits) || std::ranges::max(plain) < 100) return;
  // Within a few minutes of each other, they are more likely to be animals' numbers.
  if (const auto [low, high] = std::ranges::minmax(plain);
      distinct(plain) >= limits::fewest_times && high - low < 60)
    return;
  const bool late = std::ranges::max(plain) >= 1000;
  if (every(labels, unpadded) && !(late && (beside_days || every(labels, mentions_a_day)))) return;
  Labels clocks = labels;
  for (auto& label : clocks) {
    if (!label) continue;
    label->value = std::floor(label->value / 100) + std::fmod(label->value, 100) / 60;
    label->unit = "h";
    label->clock = true;
  }
  if (evenly_stepped(values_of(clocks)) || !evenly_stepped(plain)) labels = std::move(clocks);
}

// Wells and mice also have numbers right after a letter, so those must look more like times.
bool glued_numbers_are_times(const Labels& labels) {
  const auto values = values_of(labels);
  const auto [low, high] = std::ranges::minmax(values);
  const double step = (high - low) / static_cast<double>(distinct(values) - 1);
  return high - low >= 16 && step >= 2 && (low <= step || distinct(values) < values.size()) &&
         !every(labels, [](const TimeLabel& label) {
           const auto words = words_of(label.before);
           return !words.empty() && numbers_samples(words.back());
         });
}

// The samples at the commonest time, over those at a usual one.
double crowding(const std::vector<double>& values) {
  std::map<double, std::size_t> samples;
  for (const double value : values) ++samples[value];
  std::vector<std::size_t> counts;
  counts.reserve(samples.size());
  for (const auto& [value, count] : samples) counts.push_back(count);
  std::ranges::sort(counts);
  return static_cast<double>(counts.back()) / static_cast<double>(counts[counts.size() / 2]);
}

// Numbers with no marker or unit count only if they step evenly, and not as serial numbers. They
// are tried at each place from either end of the names. A wrong place mixes in others, such as the
// 0 of Col-0, which crowd one time.
Labels unmarked_labels(const Roster& roster, const TimeSpelling& spelling, bool beside_days) {
  const Cells& cells = spelling.cells;
  Labels best(cells.size());
  std::pair<std::size_t, double> best_score{0, 0};
  for (const bool glued : {false, true}) {
    for (const int place : {0, 1, 2, 3, -1, -2, -3, -4}) {
      Labels labels(cells.size());
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (roster.samples[i].numeric)
          labels[i] = parse_unmarked_number(cells[i], place, glued, spelling.not_units);
      }
      read_military(labels, beside_days);
      const auto values = values_of(labels);
      const bool clocks = every(labels, [](const TimeLabel& label) { return label.clock; });
      if (distinct(values) < limits::fewest_times || std::ranges::max(values) >= 10000 ||
          !(clocks || (evenly_stepped(values) && !consecutive(values))) || crowding(values) > 3 ||
          counts_from_one(values) || (glued && !glued_numbers_are_times(labels))) {
        continue;
      }
      const std::pair score(values.size(), -crowding(values));
      if (score <= best_score) continue;
      best_score = score;
      best = std::move(labels);
    }
    if (best_score.first > 0) break;
  }
  return best;
}

Labels marked_labels(const Roster& roster, const TimeSpelling& spelling) {
  Labels labels = spelling.labels();
  for (std::size_t i = 0; i < roster.size(); ++i) {
    auto& label = labels[i];
    if (!label || roster.samples[i].numeric) continue;
    // A leading number in a word, as in 5'UTR, is a time only above numbers.
    const bool leading = label->marker.empty() && label->unit.empty() && !label->bare();
    if (leading || names_statistic(spelling.cells[i])) label.reset();
  }
  return labels;
}

// Whether numbers without a marker tell the time better than the marked ones do.
bool prefer_unmarked(const Labels& marked, const Labels& unmarked) {
  const std::size_t count = values_of(marked).size();
  if (count < 2 || counted_off(marked)) return true;
  if (values_of(unmarked).size() < count) return false;
  // In Day2_0800 the day is only a part of the time; so may a lone leading number be, as in 2_8.
  if (every(marked, [](const TimeLabel& label) { return label.unit == "d"; })) {
    return every(unmarked, [](const TimeLabel& label) { return label.unit != "d"; });
  }
  if (distinct(values_of(marked)) < limits::fewest_times) {
    return every(marked, [](const TimeLabel& label) { return label.unit.empty(); });
  }
  // LD_4 has a marker and SD_4 has none, but they are alike.
  for (std::size_t i = 0; i < marked.size(); ++i) {
    const auto& own = marked[i];
    const auto& other = unmarked[i];
    if (own && (!other || other->value != own->value)) return false;
  }
  return values_of(unmarked).size() > count + 1;
}

bool fractions_count_replicates(const Labels& labels) {
  std::map<double, std::vector<int>> groups;
  for (const auto& label : labels) {
    if (!label) continue;
    if (label->fraction.size() > 2 || label->fraction.starts_with('0')) return false;
    groups[std::trunc(label->value)].push_back(
        label->fraction.empty() ? 0 : std::stoi(label->fraction));
  }
  int highest = 0;
  std::size_t largest = 0;
  std::size_t lone = 0;
  bool has_first = false;
  for (const auto& [whole, numbers] : groups) {
    highest = std::max(highest, std::ranges::max(numbers));
    largest = std::max(largest, numbers.size());
    lone += numbers.size() == 1 && numbers[0] > 0 ? 1 : 0;
    has_first = has_first || std::ranges::count(numbers, 1) > 0;
  }
  const double span = groups.rbegin()->first - groups.begin()->first;
  const bool tenths = highest == 9 && span < static_cast<double>(groups.size());
  return groups.size() >= 3 && has_first && !tenths && 4 * lone <= groups.size() &&
         static_cast<std::size_t>(highest) <= largest;
}

// Reads ".1", ".2", ".3" as replicates where they count the samples of each time.
void resolve_fractions(TimeColumn& column, bool titled) {
  const auto example = std::ranges::find_if(column.labels, [](const auto& label) {
    return label && label->fraction.find_first_not_of('0') != std::string::npos;
  });
  if (example == column.labels.end()) return;
  const double written = example->value_or(TimeLabel()).value;
  if (!fractions_count_replicates(column.labels)) {
    const auto plainly_decimal = [](const auto& label) {
      return label && label->fraction.size() > 2;
    };
    if (titled || std::ranges::any_of(column.labels, plainly_decimal)) return;
    column.notes.push_back(fmt::format(
        "Times such as {} were read as decimals, not as numbered replicates.", written));
    return;
  }
  for (auto& label : column.labels) {
    if (!label) continue;
    label->value = std::trunc(label->value);
    if (!label->fraction.empty()) label->after.insert(0, "." + label->fraction);
  }
  column.notes.push_back(
      fmt::format("Names such as {} were read as replicates of time {}, not as decimals; "
                  "--times overrides that.",
                  written, std::trunc(written)));
}

// A spreadsheet's date that has lost its format, such as 45352.25, counts days from 1900.
void read_day_counts(TimeColumn& column) {
  const auto values = values_of(column.labels);
  if (values.empty() || !every(column.labels, [](const TimeLabel& label) { return label.bare(); }))
    return;
  const auto [low, high] = std::ranges::minmax(values);
  if (low < 30000 || high > 70000) return;
  std::vector<double> days = values;
  for (double& day : days) day = std::floor(day);
  // Seconds and minutes can be as large, but spread further. So do series that were begun months
  // apart, which still have several readings on each of a few days.
  const bool few_days = distinct(days) <= 100 && distinct(values) >= 2 * distinct(days);
  if (days == values || (high - low > 100 && !few_days)) return;
  Dates dates;
  for (const auto& label : column.labels)
    dates.days.push_back(label ? std::optional(label->value) : std::nullopt);
  column.labels = dated_labels(dates);
  column.notes = {
      fmt::format("Times such as {} were read as a spreadsheet's dates, which count days.", high)};
}

void labels_in_cells(const Roster& roster, const SampleColumn& source, TimeColumn& column) {
  const auto words = title_words(source.title);
  const auto has = [&](const char* word) { return std::ranges::count(words, word) > 0; };
  const bool beside_days =
      has("clock") || has("hhmm") ||
      std::ranges::any_of(roster.columns, [](const auto& other) { return names_day(other.title); });
  const TimeSpelling spelling(source.cells);
  column.labels = marked_labels(roster, spelling);
  if (source.origin == SampleColumn::Origin::names) drop_stray_labels(column.labels);
  if (!spelling.note.empty()) column.notes.push_back(spelling.note);
  read_military(column.labels, beside_days);
  const bool minutes_first = (has("mm") && has("ss") && !has("h") && !has("hh")) ||
                             (has("min") && has("sec") && unit_in_title(source.title) == "min");
  for (std::size_t i = 0; i < roster.size() && minutes_first; ++i) {
    auto& label = column.labels[i];
    if (label && std::ranges::count(source.cells[i], ':') == 1) label->unit = "min";
  }
  if (source.origin == SampleColumn::Origin::stated) return;
  if (source.origin == SampleColumn::Origin::names && roster.numbered)
    column.labels.assign(roster.size(), {});
  // Nothing can better a time with a unit in every cell.
  const bool complete = values_of(column.labels).size() == roster.size() &&
                        every(column.labels, [](const TimeLabel& label) {
                          return !label.unit.empty() && label.unit != "d";
                        });
  Labels unmarked = complete ? Labels() : unmarked_labels(roster, spelling, beside_days);
  if (!complete && prefer_unmarked(column.labels, unmarked)) {
    column.labels = std::move(unmarked);
    const auto last = std::ranges::find_if(column.labels.rbegin(), column.labels.rend(),
                                           [](const auto& label) { return label.has_value(); });
    if (last != column.labels.rend()) {
      column.notes.push_back(fmt::format(
          "Names such as {} have no marker or unit, and that one was read as time {:g}; --times "
          "overrides that.",
          shown(source.cells[column.labels.rend() - last - 1]), values_of(column.labels).back()));
    }
  }
  resolve_fractions(column, names_time(source.title) || !spelling.note.empty());
}

}  // namespace

std::vector<double> TimeColumn::known_times() const {
  std::vector<double> known = times;
  std::erase_if(known, [](double time) { return std::isnan(time); });
  return known;
}

bool TimeColumn::all(const std::function<bool(const TimeLabel&)>& test) const {
  return !known_times().empty() && every(labels, test);
}

bool TimeColumn::dated() const {
  return all([](const TimeLabel& label) { return label.marker == "date"; });
}

TimeColumn read_time_column(const Roster& roster, const SampleColumn& column, DateOrder dates) {
  TimeColumn read;
  const auto filled = std::ranges::count_if(column.cells, std::not_fn(&std::string::empty));
  if (2 * std::ranges::count_if(column.cells, looks_like_date) > filled) {
    const Dates found = read_dates(column.cells, dates, roster.place);
    read.labels = dated_labels(found);
    if (!found.note.empty()) read.notes.push_back(found.note);
  } else {
    labels_in_cells(roster, column, read);
  }
  read_day_counts(read);
  const std::string unit = unit_in_title(column.title);
  TimesInUnit converted = in_one_unit(read.labels, unit.empty() ? roster.unit : unit);
  read.times = std::move(converted.times);
  read.unit = std::move(converted.unit);
  return read;
}

bool names_are_serial(const Roster& roster) {
  const Labels labels = marked_labels(roster, TimeSpelling(roster.names()));
  return values_of(labels).size() >= 2 && counted_off(labels);
}

}  // namespace gpcycle
