#include "io/samples/sample_facts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "io/cells/numbers.hpp"

namespace gpcycle {
namespace {

struct Tag {
  std::string stem;
  int number = -1;
};

Tag subject_tag(const std::string& name) {
  const std::vector<std::string> words = words_of(name);
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::size_t split = std::min(words[i].find_first_of("0123456789"), words[i].size());
    const std::string stem = words[i].substr(0, split);
    const std::string digits =
        split < words[i].size() || i + 1 == words.size() ? words[i].substr(split) : words[i + 1];
    if (!digits.empty() && digits.size() < 9 && std::ranges::all_of(digits, is_digit) &&
        is_one_of(stem, {"subject", "subj", "sub", "patient", "donor", "participant", "individual",
                         "volunteer", "mouse", "animal", "p", "s"})) {
      return {stem, std::stoi(digits)};
    }
  }
  return {};
}

}  // namespace

std::vector<std::string> subjects_in(const std::vector<std::string>& names) {
  std::vector<std::string> subjects;
  std::set<int> numbers;
  for (const std::string& name : names) {
    const auto [stem, number] = subject_tag(name);
    if (number < 0 || stem != subject_tag(names.front()).stem) return {};
    numbers.insert(number);
    subjects.push_back(stem + std::to_string(number));
  }
  if (numbers.size() < 2 || 2 * numbers.size() > names.size()) return {};
  // P7 and P21 are ages or passages, unless they count from 1.
  const bool counted_off =
      numbers.size() >= 3 && *numbers.begin() == 1 && *numbers.rbegin() == std::ssize(numbers);
  return subject_tag(names.front()).stem == "p" && !counted_off ? std::vector<std::string>()
                                                                : subjects;
}

SampleTable::Column typed_column(std::string name, std::vector<std::string> cells) {
  std::vector<double> numbers;
  for (std::string& cell : cells) {
    // Not every spelling of a missing number: "none" is a treatment, and "ND" a diet.
    if (is_one_of(cell, {"NA", "N/A", "#N/A", "NaN", "nan"})) cell.clear();
    const auto number = cell.empty() ? std::optional<double>(NAN) : parse_any_number(cell);
    if (number) numbers.push_back(*number);
  }
  if (numbers.size() < cells.size()) numbers.clear();
  return {std::move(name), std::move(cells), std::move(numbers)};
}

SampleTable table_of(const Samples& samples) {
  SampleTable table{samples.times, samples.names, samples.unit};
  for (std::size_t f = 0; f < samples.facts.front().size(); ++f) {
    const std::string& title = samples.facts.front()[f].title;
    if (title.empty() || table.find(title) != nullptr) continue;
    std::vector<std::string> cells;
    for (const auto& facts : samples.facts) cells.push_back(facts[f].cell);
    table.columns.push_back(typed_column(title, std::move(cells)));
  }
  if (auto subjects = subjects_in(samples.names);
      !subjects.empty() && table.find("subject") == nullptr) {
    table.add_words("subject", std::move(subjects));
  }
  return table;
}

}  // namespace gpcycle
