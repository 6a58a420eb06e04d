#include "io/samples/time_reading.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "base/time_units.hpp"
#include "io/samples/sample_facts.hpp"

namespace gpcycle {
namespace {

constexpr double day_hours = 24;

bool fractions_count_replicates(const std::vector<TimeLabel>& labels) {
  std::map<double, std::vector<int>> groups;
  for (const TimeLabel& label : labels) {
    if (label.fraction.size() > 2 || label.fraction.starts_with('0')) return false;
    groups[std::trunc(label.value)].push_back(label.fraction.empty() ? 0
                                                                     : std::stoi(label.fraction));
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

// A stretch of samples over which the time does not go back.
struct Run {
  std::size_t begin, end;
};

std::vector<Run> runs_of(const std::vector<double>& times) {
  std::vector<Run> runs{{0, 1}};
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] < times[i - 1]) runs.push_back({i, i});
    ++runs.back().end;
  }
  return runs;
}

// Whether each run has a tag of its own, as in ZT0_rep1 ... ZT20_rep1, ZT0_rep2 ...
bool runs_are_tagged(const std::vector<TimeLabel>& labels, const std::vector<Run>& runs) {
  std::set<std::string> tags;
  for (const auto [begin, end] : runs) {
    for (std::size_t i = begin; i < end; ++i) {
      if (labels[i].before != labels[begin].before || labels[i].after != labels[begin].after) {
        return false;
      }
    }
    tags.insert(labels[begin].before + labels[begin].after);
  }
  // R tells equal names apart by adding .1 and .2 to the later ones, which says nothing.
  const bool renamed_by_r = labels[runs[1].begin].after == labels.front().after + ".1";
  return tags.size() == runs.size() && !renamed_by_r;
}

Repeats judge_repeats(const std::vector<TimeLabel>& labels, const std::vector<double>& times,
                      const std::vector<Run>& runs) {
  const std::set<double> distinct(times.begin(), times.end());
  if (*distinct.begin() < 0 || *distinct.rbegin() > day_hours || runs_are_tagged(labels, runs)) {
    return Repeats::replicates;
  }
  double longest_step = 0;

  std::size_t visits = 1;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double step = times[i] - times[i - 1];
    longest_step = std::max(longest_step, step < 0 ? step + day_hours : step);
    visits += step != 0 ? 1 : 0;
  }
  std::vector<double> unwrapped = times;
  for (std::size_t day = 0; day < runs.size(); ++day) {
    for (std::size_t i = runs[day].begin; i < runs[day].end; ++i) {
      unwrapped[i] += day_hours * static_cast<double>(day);
    }
  }
  double widest_gap = *distinct.begin() + day_hours - *distinct.rbegin();
  for (auto time = std::next(distinct.begin()); time != distinct.end(); ++time) {
    widest_gap = std::max(widest_gap, *time - *std::prev(time));
  }
  if (longest_step > 1.01 * widest_gap || !evenly_stepped(unwrapped)) {
    // Columns in no order make many short runs. A few long ones may be days with a gap.
    const bool long_runs = visits >= 3 * runs.size() && longest_step <= 3 * widest_gap;
    const bool plausible = visits > distinct.size() || evenly_stepped(unwrapped);
    return long_runs && plausible ? Repeats::undecided : Repeats::replicates;
  }
  const bool whole_blocks =
      times.front() == *distinct.begin() && times.back() == *distinct.rbegin();
  const bool replicated_within = visits < times.size();
  return whole_blocks && !replicated_within ? Repeats::undecided : Repeats::days;
}

bool numbers_a_replicate(const std::string& word, bool after_time) {
  const std::string stem = word.substr(0, word.find_first_of("0123456789"));
  if (after_time && word.size() == 1 && word[0] >= 'a' && word[0] <= 'l') return true;
  return stem.empty() || is_one_of(word, {"repa", "repb", "repc", "repd"}) ||
         (after_time && is_one_of(word, {"i", "ii", "iii", "iv"})) ||
         is_one_of(stem, {"rep", "replicate", "biorep", "techrep", "sample", "mouse", "animal",
                          "plant", "subject", "lib", "gsm", "srr", "day"}) ||
         (stem != word && is_one_of(stem, {"r", "s", "m", "n", "b", "l", "d", "br", "tr", "exp"}));
}

std::vector<std::string> condition_words(const TimeLabel& label) {
  std::vector<std::string> kept;
  for (const bool after : {false, true}) {
    bool follows_replicate = false;
    for (const std::string& word : words_of(after ? label.after : label.before)) {
      if (!numbers_a_replicate(word, after || follows_replicate)) kept.push_back(word);
      follows_replicate = is_one_of(word, {"rep", "replicate"});
    }
  }
  return kept;
}

// A pattern for --columns that picks the samples with this word in their names.
std::string pattern_for(const std::string& name, const std::string& word) {
  const std::size_t at = lowercase(name).find(word);
  if (at == std::string::npos) return name;  // the word was in the cell of its time
  const std::size_t end = at + word.size();
  const bool joined = end < name.size() && !is_letter(name[end]) && !is_digit(name[end]);
  if (at == 0) return name.substr(0, end + (joined ? 1 : 0)) + "*";
  return "*" + name.substr(at - 1, word.size() + 1) + "*";
}

}  // namespace

std::string resolve_fractions(std::vector<TimeLabel>& labels) {
  const auto example = std::ranges::find_if(
      labels, [](const auto& l) { return l.fraction.find_first_not_of('0') != std::string::npos; });
  if (example == labels.end()) return "";
  const double written = example->value;
  if (!fractions_count_replicates(labels)) {
    return fmt::format("Times such as {} were read as decimals, not as numbered replicates.",
                       written);
  }
  for (TimeLabel& label : labels) {
    label.value = std::trunc(label.value);
    if (!label.fraction.empty()) label.after.insert(0, "." + label.fraction);
  }
  return fmt::format(
      "Names such as {} were read as replicates of time {}, not as decimals; "
      "--times overrides that.",
      written, std::trunc(written));
}

void convert_units(const std::vector<TimeLabel>& labels, const std::string& unit,
                   Samples& samples) {
  std::set<std::string> units;
  for (const TimeLabel& label : labels) {
    if (!label.unit.empty()) units.insert(label.unit);
  }
  samples.unit = units.empty() ? unit : units.size() == 1 ? *units.begin() : "h";
  // A dash after the marker is a minus only if some names do without it.
  const bool signs = !std::ranges::all_of(labels, &TimeLabel::dashed);
  samples.times.clear();
  for (const TimeLabel& label : labels) {
    const double value = signs && label.dashed ? -label.value : label.value;
    const bool converts = !label.unit.empty() && label.unit != samples.unit;
    samples.times.push_back(converts ? value * seconds_in(label.unit) / seconds_in(samples.unit)
                                     : value);
  }
}

void unwrap_days(const std::vector<TimeLabel>& labels, Repeats repeats, const std::string& place,
                 Samples& samples) {
  if (!is_one_of(samples.unit, {"", "h"})) return;
  std::vector<double>& times = samples.times;
  const auto [first_day, last_day] = std::ranges::minmax(labels, {}, &TimeLabel::day);
  if (first_day.day && first_day.day != last_day.day && repeats != Repeats::replicates &&
      std::ranges::max(times) <= day_hours) {
    for (std::size_t i = 0; i < times.size(); ++i) {
      times[i] += day_hours * (labels[i].day.value() - *first_day.day);
    }
    samples.notes.emplace_back(
        "The day in each sample's name adds 24 h for each day after the first.");
    return;
  }
  const std::vector<Run> runs = runs_of(times);
  if (runs.size() == 1) return;
  if (repeats == Repeats::undecided) repeats = judge_repeats(labels, times, runs);
  if (repeats == Repeats::undecided) {
    refuse(
        "{}: the times start again at {}, which could be the next day or a set of replicates. "
        "Say which with --repeats days or --repeats replicates",
        place, shown(samples.names[runs[1].begin]));
  }
  if (repeats == Repeats::replicates) return;
  for (std::size_t day = 1; day < runs.size(); ++day) {
    for (std::size_t i = runs[day].begin; i < times.size(); ++i) times[i] += day_hours;
  }
  samples.notes.push_back(fmt::format(
      "The clock restarts each day, so the times were unwrapped to run from {:g} to {:g} h; "
      "--repeats replicates pools the days instead.",
      times.front(), times.back()));
}

void require_one_condition(const std::vector<TimeLabel>& labels, const Samples& samples,
                           const std::string& place) {
  const std::vector<std::string> subjects = subjects_in(samples.names);
  const auto words_of_sample = [&](std::size_t i) {
    std::vector<std::string> words = condition_words(labels[i]);
    if (subjects.empty()) return words;
    const auto stem = [](const std::string& word) {
      return word.substr(0, word.find_first_of("0123456789"));
    };
    std::erase_if(words, [&](const std::string& word) { return stem(word) == stem(subjects[i]); });
    return words;
  };
  std::map<std::vector<std::string>, std::set<double>> conditions;
  for (std::size_t i = 0; i < labels.size(); ++i) {
    conditions[words_of_sample(i)].insert(samples.times[i]);
  }
  // Words that belong to one time each are serial names, not conditions.
  const bool serial =
      std::ranges::all_of(conditions, [](const auto& c) { return c.second.size() == 1; });
  if (conditions.size() == 1 || serial) return;

  const auto own = words_of_sample(0);
  std::size_t other = 1;
  while (words_of_sample(other) == own) ++other;
  const auto theirs = words_of_sample(other);
  const auto [mine, yours] = std::ranges::mismatch(own, theirs);
  const std::string pattern = mine != own.end() ? pattern_for(samples.names.front(), *mine)
                                                : pattern_for(samples.names[other], *yours);
  refuse(
      "{}: {} and {} look like different conditions, which must not be pooled as replicates. "
      "Choose one, as in --columns {}; or give --repeats replicates if they are replicates",
      place, shown(samples.names.front()), shown(samples.names[other]), shown(pattern));
}

}  // namespace gpcycle
