#include "study/design/technical.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "base/sort.hpp"
#include "model/estimates.hpp"
#include "study/design/nuisance.hpp"
#include "study/design/study_design.hpp"

namespace gpcycle {
namespace {

using Sets = std::vector<std::vector<std::size_t>>;

constexpr const char* name_column = "sample";

// With the samples' names as a column, unless one has that title.
SampleTable with_names(SampleTable samples) {
  if (samples.find(name_column) == nullptr && !samples.names.empty())
    samples.add_words(name_column, samples.names);
  return samples;
}

// The samples that agree in their time and in those of these columns that the table has.
Sets sets_alike(const SampleTable& samples, const std::vector<double>& times,
                const std::vector<std::string>& titles) {
  std::map<std::pair<double, std::vector<std::string_view>>, std::size_t> places;
  Sets sets;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    std::vector<std::string_view> cells;
    for (const std::string& title : titles) {
      if (const auto* column = samples.find(title)) cells.emplace_back(column->cells[i]);
    }
    const auto [place, added] = places.try_emplace({times[i], cells}, sets.size());
    if (added) sets.emplace_back();
    sets[place->second].push_back(i);
  }
  return sets;
}

// Counted from the first, so that equal times have exactly that mean.
double mean_time(const std::vector<std::size_t>& members, const std::vector<double>& times) {
  double offsets = 0;
  for (const std::size_t i : members) offsets += times[i] - times[members.front()];
  return times[members.front()] + offsets / static_cast<double>(members.size());
}

// The distinct texts of each set, joined.
template <typename Text>
std::vector<std::string> joined_texts(const Sets& sets, Text text) {
  std::vector<std::string> all;
  for (const auto& members : sets) {
    std::vector<std::string> distinct;
    for (const std::size_t i : members) {
      if (std::ranges::count(distinct, text(i)) == 0) distinct.push_back(text(i));
    }
    all.push_back(fmt::format("{}", fmt::join(distinct, "+")));
  }
  return all;
}

std::vector<double> sums_of(const Sets& sets, const std::vector<double>& numbers) {
  std::vector<double> all(sets.size());
  for (std::size_t s = 0; s < sets.size(); ++s) {
    for (const std::size_t i : sets[s]) all[s] += numbers[i];
  }
  return all;
}

}  // namespace

TechnicalSets::TechnicalSets(const SampleTable& given, const Options& options)
    : given_samples_(given.size()),
      counts_(options.counts),
      zeros_missing_(options.zeros == Zeros::missing) {
  const std::vector<double> times = counted_times(given, options);
  const SampleTable named = with_names(given);
  complete_column(options.technical == name_column ? named : given, "--technical",
                  options.technical);
  members_ = sets_alike(named, times, {options.technical, options.condition, options.subject});
  sort_by(members_, [&](const auto& set) { return mean_time(set, given.times); });
  std::vector<std::size_t> firsts;
  for (const auto& set : members_) {
    firsts.push_back(set.front());
    samples.times.push_back(mean_time(set, given.times));
  }
  samples.names = joined_texts(members_, [&](std::size_t i) { return given.name(i); });
  samples.time_unit = given.time_unit;

  SampleTable first = given.rows(firsts);
  std::vector<std::string> dropped;
  for (std::size_t c = 0; c < given.columns.size(); ++c) {
    const SampleTable::Column& column = given.columns[c];
    const auto cells = joined_texts(members_, [&](std::size_t i) { return column.cells[i]; });
    const auto differing = std::ranges::mismatch(cells, first.columns[c].cells).in1;
    if (column.name == options.size_factors) {
      samples.add_numbers(column.name,
                          sums_of(members_, positive_column(given, "--size-factors", column.name)));
    } else if (differing == cells.end()) {
      samples.columns.push_back(std::move(first.columns[c]));
    } else if (std::ranges::count(options.covariates, column.name) == 0) {
      dropped.push_back(column.name);
    } else {
      refuse(
          "--technical {} would make one sample of {}, which differ in the covariate {}. If they "
          "are different animals, give each a label of its own; if not, leave that covariate out",
          shown(options.technical), shown(samples.names[differing - cells.begin()]),
          shown(column.name));
    }
  }
  note =
      samples.size() == given.size()
          ? fmt::format("--technical {} changes nothing: no two samples of one time agree in it.",
                        shown(options.technical))
          : fmt::format("Samples of one time with the same {} were {}, which makes {} of {}.",
                        shown(options.technical), counts_ ? "added up" : "averaged",
                        counted(samples.size(), "sample"), given.size());
  if (!dropped.empty())
    note += fmt::format(" What differs among them is left out: {}.", listed(dropped));
}

double TechnicalSets::merged_value(const std::vector<std::size_t>& members,
                                   std::span<const double> values) const {
  double sum = 0;
  std::size_t present = 0;
  for (const std::size_t i : members) {
    if (!std::isfinite(values[i]) || (zeros_missing_ && values[i] == 0)) continue;
    sum += values[i];
    ++present;
  }
  // A sum that lacks one of its counts would pass for a low one.
  const bool known = counts_ ? present == members.size() : present > 0;
  return !known ? no_value : counts_ ? sum : sum / static_cast<double>(present);
}

void TechnicalSets::merge(std::span<const double> values, std::span<double> merged) const {
  auto next = merged.begin();
  for (; !values.empty(); values = values.subspan(given_samples_)) {
    for (const auto& members : members_) *next++ = merged_value(members, values);
  }
}

std::string column_of_repeats(const SampleTable& samples, const std::vector<double>& times,
                              const Options& options) {
  const SampleTable named = with_names(samples);
  std::vector<std::string> titles = options.covariates;
  titles.push_back(options.condition);
  const std::size_t harvests = sets_alike(named, times, titles).size();
  titles.emplace_back();
  for (const SampleTable::Column& column : named.columns) {
    const bool of_names = column.name == name_column;
    if (!of_names && column.name != options.subject &&
        std::ranges::none_of(words_of(column.name), is_subject_word))
      continue;
    titles.back() = column.name;
    const std::size_t sets = sets_alike(named, times, titles).size();
    const std::size_t subjects = named.levels(column.name).size();
    // A few words that each time has, such as "healthy" under "patient", are groups and no
    // subjects. A name that all of a time's samples share is just that time's.
    const bool individual = subjects >= 3 && (sets > harvests || (subjects == sets && !of_names));
    if (individual && 4 * sets <= 3 * samples.size()) return column.name;
  }
  return "";
}

}  // namespace gpcycle
