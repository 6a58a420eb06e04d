#include "bindings/common/pooling.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "data/titles.hpp"

namespace gpcycle::bindings {
namespace {

// Samples that differ in this are told apart by the analysis. A slope tells no set of samples
// apart.
std::vector<std::string> known_groups(const SampleTable& samples, const Options& options,
                                      bool comparing) {
  std::vector<std::string> groups(samples.size());
  for (const SampleTable::Column& column : samples.columns) {
    const bool used = std::ranges::count(options.covariates, column.name) > 0 ||
                      (comparing && column.name == "condition");
    if (!used || (column.numeric() && 2 * samples.levels(column.name).size() > samples.size()))
      continue;
    for (std::size_t i = 0; i < groups.size(); ++i) groups[i] += column.cells[i] + '\t';
  }
  return groups;
}

// Whether two levels or more are each seen at several times.
bool has_series(const SampleTable& samples, const std::vector<std::string>& cells) {
  std::map<std::string_view, std::set<double>> times;
  for (std::size_t i = 0; i < samples.size(); ++i) times[cells[i]].insert(samples.times[i]);
  return std::ranges::count_if(times, [](const auto& level) { return level.second.size() > 1; }) >=
         2;
}

// A few levels, under a title that is not a replicate's or a subject's.
bool could_be_groups(const SampleTable& samples, const SampleTable::Column& column) {
  return !names_replicate(column.name) && !names_bookkeeping(column.name) &&
         std::ranges::none_of(title_words(column.name), is_subject_word) &&
         4 * samples.levels(column.name).size() <= samples.size();
}

}  // namespace

bool splits(const std::vector<std::string>& groups, const std::vector<std::string>& cells) {
  std::map<std::string_view, std::string_view> first;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    if (first.try_emplace(groups[i], cells[i]).first->second != cells[i]) return true;
  }
  return false;
}

std::vector<std::string> check_pooling(const SampleTable& samples, const Options& options,
                                       bool comparing) {
  const std::vector<std::string> known = known_groups(samples, options, comparing);
  std::vector<std::string> replicates = known;
  for (std::size_t i = 0; i < known.size(); ++i)
    replicates[i] += fmt::format("{}", samples.times[i]);

  std::vector<std::string> warnings;
  const auto object = [&](const std::string& place, const std::vector<std::string>& cells,
                          bool condition, const std::string& remedy) {
    const std::set levels(cells.begin(), cells.end());
    const std::string groups =
        fmt::format("{} ({})", place, listed({levels.begin(), levels.end()}));
    if (condition && !comparing) {
      refuse(
          "the samples differ in {}, and would be pooled. Keep the samples of one, compare them, "
          "or allow for their levels with {}",
          groups, remedy);
    }
    warnings.push_back(
        fmt::format("Samples that differ in {} were pooled. To allow for their levels, give {}.",
                    groups, remedy));
  };
  for (const SampleTable::Column& column : samples.columns) {
    const bool named =
        column.name == options.subject || std::ranges::count(options.covariates, column.name) > 0;
    if (named || !splits(known, column.cells)) continue;
    const bool condition = names_condition(column.name);
    const bool at_one_time = splits(replicates, column.cells);
    const bool recurring = has_series(samples, column.cells);
    if (condition ? at_one_time || recurring
                  : at_one_time && recurring && could_be_groups(samples, column)) {
      object(shown(column.name), column.cells, condition, "--covariate " + shown(column.name));
    }
  }
  const std::vector<std::string> words = condition_words(samples.names);
  if (warnings.empty() && splits(known, words) && has_series(samples, words))
    object("their names", words, true, "--covariate");
  return warnings;
}

}  // namespace gpcycle::bindings
