#include "io/samples/samples.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "io/cells/dates.hpp"
#include "io/samples/sample_sheet.hpp"
#include "io/samples/time_reading.hpp"

namespace gpcycle {
namespace {

using Candidates = std::vector<SampleCandidate>;
using Labels = std::vector<std::optional<TimeLabel>>;

std::vector<double> values_of(const Labels& labels) {
  std::vector<double> values;
  for (const auto& label : labels) {
    if (label) values.push_back(label->value);
  }
  return values;
}

// 1, 2, 3, ... with nothing left out or repeated.
bool serial(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values.back() - values.front() == static_cast<double>(values.size() - 1);
}

std::optional<TimeLabel> label_of(const SampleCandidate& candidate) {
  const std::string& text = candidate.time_text.empty() ? candidate.name : candidate.time_text;
  if (const auto days = parse_iso_date(text)) return TimeLabel{*days * 24, "h", "date"};
  auto label = parse_time_label(text);
  if (label && !candidate.time_text.empty()) label->before.insert(0, candidate.name + " ");
  // A leading number in a word, as in 5'UTR, is a time only above numbers.
  if (label && !candidate.numeric && label->marker.empty() && label->unit.empty() &&
      !label->bare()) {
    return std::nullopt;
  }
  return label;
}

// A number with no marker or unit counts only if it steps evenly, and not as a serial number.
Labels unmarked_labels(const Candidates& candidates) {
  for (std::size_t index = 0; index < 3; ++index) {
    Labels labels;
    for (const auto& candidate : candidates) {
      labels.push_back(candidate.numeric ? parse_unmarked_number(candidate.name, index)
                                         : std::nullopt);
    }
    const auto values = values_of(labels);
    if (std::set(values.begin(), values.end()).size() >= limits::fewest_times &&
        evenly_stepped(values) && !serial(values) && std::ranges::max(values) < 10000) {
      return labels;
    }
  }
  return Labels(candidates.size());
}

Labels labels_of(const Candidates& candidates) {
  Labels labels(candidates.size());
  std::ranges::transform(candidates, labels.begin(), label_of);
  double origin = HUGE_VAL;
  bool counted_off = true;  // T1, T2, T3 or 1_WT, 2_WT: positions, not times
  for (const auto& label : labels) {
    if (!label) continue;
    if (label->marker == "date") origin = std::min(origin, std::floor(label->value / 24) * 24);
    const bool named = label->marker.empty() && std::ranges::any_of(label->after, is_letter) &&
                       lowercase(label->after).find("rep") == std::string::npos;
    counted_off = counted_off && label->unit.empty() &&
                  (named || is_one_of(label->marker, {"t", "tp", "timepoint"}));
  }
  for (auto& label : labels) {
    if (label && label->marker == "date")
      label->value = std::round((label->value - origin) * 3600) / 3600;
  }
  const auto values = values_of(labels);
  if (values.size() >= 2 && !(counted_off && serial(values) && std::ranges::min(values) == 1)) {
    return labels;
  }
  return unmarked_labels(candidates);
}

void add_sample(Samples& samples, const Candidates& candidates, std::size_t index) {
  samples.indices.push_back(index);
  samples.names.push_back(candidates[index].name);
  samples.facts.push_back(candidates[index].facts);
}

void take_from_names(const Candidates& candidates, const SampleOptions& options,
                     const std::string& place, const std::string& unit, Samples& samples) {
  const Labels all = labels_of(candidates);
  std::vector<TimeLabel> labels;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (const auto& label = all[i]) {
      add_sample(samples, candidates, i);
      labels.push_back(*label);
    }
  }
  if (labels.empty()) {
    refuse(
        "{}: sample names such as {} hold no times. Give them with --times 0,4,8,... or in a "
        "--samples sheet",
        place, shown(candidates.back().name));
  }
  for (std::size_t i = samples.indices.front(); i < samples.indices.back(); ++i) {
    if (all[i] || !candidates[i].numeric) continue;
    refuse(
        "{}: {} stands among the samples but has no time. Correct its name, give --times, or "
        "leave it out with --columns",
        place, shown(candidates[i].name));
  }
  const std::string note = resolve_fractions(labels);
  if (!note.empty()) samples.notes.push_back(note);
  convert_units(labels, unit, samples);
  if (options.repeats != Repeats::replicates) require_one_condition(labels, samples, place);
  // Times that start again with each subject are replicates, like those with a tag in their names.
  for (std::size_t i = 0; i < labels.size() && !options.subject.empty(); ++i) {
    const auto fact = std::ranges::find(samples.facts[i], options.subject, &Fact::title);
    if (fact != samples.facts[i].end()) labels[i].before += fact->cell;
  }
  unwrap_days(labels, options.repeats, place, samples);
}

// Times that the user states are taken at their word.
void take_stated(const std::vector<std::string>& texts, Repeats repeats, const std::string& place,
                 const std::string& unit, Samples& samples) {
  std::vector<TimeLabel> labels;
  for (const std::string& text : texts) {
    const auto label = parse_time_label(trimmed(text));
    if (!label || !label->after.empty()) {
      refuse("--times: {} is not a time. Write numbers, as in 0,4,8 or 0h,30min,1h", shown(text));
    }
    labels.push_back(*label);
  }
  convert_units(labels, unit, samples);
  if (repeats == Repeats::days) unwrap_days(labels, repeats, place, samples);
}

void take_from_list(const Candidates& candidates, const SampleOptions& options,
                    const std::string& place, Samples& samples) {
  const Labels labels = labels_of(candidates);
  const bool by_label = values_of(labels).size() == options.times.size();
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (by_label ? labels[i].has_value() : candidates[i].numeric)
      add_sample(samples, candidates, i);
  }
  if (samples.indices.size() != options.times.size()) {
    refuse(
        "{}: there are {} samples ({}) but --times lists {}. Give one time for each, repeated "
        "for replicates, or choose samples with --columns",
        place, samples.indices.size(), listed(samples.names), options.times.size());
  }
  take_stated(options.times, options.repeats, place, "", samples);
}

void take_from_sheet(const Candidates& candidates, const SampleOptions& options,
                     const std::string& place, Samples& samples) {
  const SheetTimes sheet = read_sample_sheet(options, candidates);
  std::vector<std::string> texts;
  std::set<std::string> conditions;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (sheet.texts[i].empty() || !is_wanted(candidates[i], options.columns)) {
      if (candidates[i].numeric) samples.left_out.push_back(i);
      continue;
    }
    add_sample(samples, candidates, i);
    samples.facts.back().insert(samples.facts.back().begin(), sheet.facts[i].begin(),
                                sheet.facts[i].end());
    texts.push_back(sheet.texts[i]);
    conditions.insert(sheet.conditions[i]);
  }
  // A "group" may simply name the time; a condition spans several.
  const bool names_times = conditions.size() >= std::set(texts.begin(), texts.end()).size();
  if (conditions.size() > 1 && !names_times && options.repeats != Repeats::replicates) {
    refuse(
        "{}: the sheet lists several conditions ({}), which must not be pooled as replicates. "
        "Keep the rows of one, or choose its samples with --columns; or, if they share one rhythm, "
        "name the column with --covariate",
        options.sheet_path, listed({conditions.begin(), conditions.end()}));
  }
  samples.notes = sheet.notes;
  if (!texts.empty()) take_stated(texts, options.repeats, place, sheet.unit, samples);
}

template <typename T>
void reorder(std::vector<T>& items, const std::vector<std::size_t>& order) {
  std::vector<T> ordered;
  ordered.reserve(items.size());
  for (const std::size_t i : order) ordered.push_back(std::move(items[i]));
  items = std::move(ordered);
}

// Orders the samples by time, and refuses a design with too few times or past the limits.
void settle_design(Samples& samples, const std::string& place) {
  const std::size_t distinct = std::set(samples.times.begin(), samples.times.end()).size();
  if (samples.times.size() > limits::samples || distinct > limits::times) {
    refuse(
        "{}: {} samples at {} times are past the limit of {} samples and {} times. Average "
        "neighbouring times, or use `gpcycle decompose` for a long series",
        place, samples.times.size(), distinct, limits::samples, limits::times);
  }
  if (distinct < limits::fewest_times) {
    refuse(
        "{}: only {} found, and a rhythm needs at least {}. Add time points, or give --times "
        "if the names were misread",
        place, counted(distinct, "distinct time"), limits::fewest_times);
  }
  std::vector<std::size_t> order(samples.times.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return samples.times[i]; });
  reorder(samples.indices, order);
  reorder(samples.names, order);
  reorder(samples.times, order);
  reorder(samples.facts, order);
}

}  // namespace

bool SampleOptions::explains(const std::string& title) const {
  return (!subject.empty() && title == subject) ||
         (title != "time" && std::ranges::count(covariates, title) > 0);
}

bool is_wanted(const SampleCandidate& candidate, const std::vector<std::string>& patterns) {
  return patterns.empty() || std::ranges::any_of(patterns, [&](const std::string& pattern) {
           return pattern == candidate.name ||
                  fnmatch(pattern.c_str(), candidate.name.c_str(), 0) == 0 ||
                  (!candidate.alias.empty() &&
                   fnmatch(pattern.c_str(), candidate.alias.c_str(), 0) == 0);
         });
}

bool evenly_stepped(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::map<double, std::size_t> steps;
  std::size_t commonest = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    commonest = std::max(commonest, ++steps[std::round((values[i] - values[i - 1]) * 1e4)]);
  }
  return commonest >= 2 && 3 * commonest >= 2 * (values.size() - 1);
}

bool names_hold_times(const std::vector<SampleCandidate>& candidates) {
  const std::size_t timed = values_of(labels_of(candidates)).size();
  // Among thousands of gene names a few look like times, as CT45 does.
  return timed >= 2 && 10 * timed >= candidates.size();
}

Samples find_samples(const std::vector<SampleCandidate>& candidates, const SampleOptions& options,
                     const std::string& place, const std::string& unit) {
  if (candidates.empty()) {
    refuse("{}: there is only one column. Separate the cells with tabs, commas or semicolons",
           place);
  }
  if (candidates.size() > 4 * limits::samples) {
    refuse(
        "{}: {} samples are past the limit of {}. If they are genes, title the first column "
        "'time'",
        place, candidates.size(), limits::samples);
  }
  Samples samples;
  Candidates kept;
  std::vector<std::size_t> origins;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    if (is_wanted(candidates[i], options.columns)) {
      kept.push_back(candidates[i]);
      origins.push_back(i);
    } else if (candidates[i].numeric && options.sheet_path.empty()) {
      samples.left_out.push_back(i);
    }
  }
  if (kept.empty()) {
    refuse("{}: --columns {} matches no sample. The names are like {}", place,
           listed(options.columns), shown(candidates.back().name));
  }
  if (!options.sheet_path.empty()) {
    take_from_sheet(candidates, options, place, samples);
  } else {
    options.times.empty() ? take_from_names(kept, options, place, unit, samples)
                          : take_from_list(kept, options, place, samples);
    for (std::size_t& index : samples.indices) index = origins[index];
  }
  settle_design(samples, place);
  return samples;
}

}  // namespace gpcycle
