#include "io/samples/steps.hpp"

#include <algorithm>
#include <set>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

bool is_separator(char c) { return !is_letter(c) && !is_digit(c); }

// R turns spaces into dots.
std::string folded(std::string_view text) {
  std::string plain = lowercase(text);
  std::ranges::replace(plain, '.', ' ');
  return plain;
}

// What is left of a name that starts or ends with the measure; empty if it does neither.
std::string sample_in(const std::string& name, const std::string& measure) {
  const std::string plain = folded(name);
  const std::size_t length = measure.size();
  if (name.size() < length + 2) return "";
  if (plain.starts_with(folded(measure)) && is_separator(name[length]))
    return name.substr(length + 1);
  const std::size_t end = name.size() - length - 1;
  return plain.ends_with(folded(measure)) && is_separator(name[end]) ? name.substr(0, end) : "";
}

std::string measure_of(const Roster& roster, const std::string& chosen) {
  if (!chosen.empty()) return chosen;
  for (const char* measure :
       {"LFQ intensity", "MaxLFQ Intensity", "Reporter intensity corrected", "iBAQ", "Intensity"}) {
    const auto holds = [&](const SampleCandidate& each) {
      return !sample_in(each.name, measure).empty();
    };
    if (std::ranges::count_if(roster.samples, holds) >= limits::fewest_times) return measure;
  }
  return "";
}

bool starts_or_ends_with_one(const std::string& name, const std::set<std::string>& samples) {
  constexpr std::size_t longest = 500;
  for (std::size_t at = 0; at < name.size() && name.size() <= longest; ++at) {
    if (is_separator(name[at]) &&
        (samples.contains(name.substr(0, at)) || samples.contains(name.substr(at + 1)))) {
      return true;
    }
  }
  return false;
}

}  // namespace

void name_measured_samples(Roster& roster, const std::string& chosen) {
  const std::string measure = measure_of(roster, chosen);
  if (measure.empty()) return;
  for (SampleCandidate& each : roster.samples) {
    if (std::string name = sample_in(each.name, measure); !name.empty()) {
      each.aliases.push_back(std::move(name));
    }
  }
}

void keep_one_measure(Roster& roster, const std::string& chosen) {
  const std::string measure = measure_of(roster, chosen);
  if (measure.empty()) return;
  std::set<std::string> samples;
  for (const SampleCandidate& each : roster.samples) samples.insert(sample_in(each.name, measure));
  samples.erase("");
  if (samples.empty()) {
    refuse(
        "{}: no sample's name starts or ends with {}, as --value-column asks. The names are like "
        "{}; if the table lies otherwise, give --layout",
        roster.place, shown(chosen), shown(roster.samples.back().name));
  }
  Cells others;
  roster.choose([&](std::size_t i) {
    const std::string& name = roster.samples[i].name;
    const bool other = sample_in(name, measure).empty() && starts_or_ends_with_one(name, samples);
    if (other) others.push_back(name);
    return !other;
  });
  if (others.empty() || !chosen.empty()) return;
  roster.notes.push_back(fmt::format(
      "The {} columns were read, and {} of the same samples left out, such as {}; --value-column "
      "names another measure.",
      shown(measure), counted(others.size(), "other"), shown(others.front())));
}

}  // namespace gpcycle
