#include "options/option_set.hpp"

#include <algorithm>
#include <cmath>

#include "base/errors.hpp"
#include "data/number_text.hpp"

namespace gpcycle {
namespace {

double number_within(std::string_view text, bool whole, Range allowed) {
  const auto value = parse_number(trimmed(text));
  if (!value || *value < allowed.low || *value > allowed.high ||
      (whole && *value != std::floor(*value))) {
    refuse("give {} within the limits of {:.15g} and {:.15g}",
           whole ? "a whole number" : "a number", allowed.low, allowed.high);
  }
  return *value;
}

bool truth_of(const std::string& text) {
  if (is_one_of(lowercase(text), {"true", "yes", "on", "1"})) return true;
  if (!is_one_of(lowercase(text), {"false", "no", "off", "0"})) refuse("give true or false");
  return false;
}

}  // namespace

void OptionSet::add(const std::string& name, const std::string& placeholder,
                    const std::string& help, const std::string& initial, Setter set) {
  declare({name, placeholder, help, initial, group_, std::move(set)});
}

void OptionSet::text(const std::string& name, const std::string& placeholder, std::string& target,
                     const std::string& help) {
  add(name, placeholder, help, target, [&target](const std::string& value) {
    if (value.empty()) refuse("give a value that is not empty");
    target = value;
  });
}

void OptionSet::list(const std::string& name, const std::string& placeholder,
                     std::vector<std::string>& target, const std::string& help) {
  declare({name, placeholder, help, "", group_,
           [&target](const std::string& item) { target.push_back(item); }, Option::Kind::list});
}

void OptionSet::flag(const std::string& name, bool& target, const std::string& help) {
  declare({name, "", help, "false", group_,
           [&target](const std::string& value) { target = truth_of(value); }, Option::Kind::flag});
}

void OptionSet::preset(const std::string& name, std::function<void()> apply,
                       const std::string& help) {
  const auto set = [apply = std::move(apply)](const std::string& value) {
    if (truth_of(value)) apply();
  };
  declare({name, "", help, "false", group_, set, Option::Kind::flag});
}

void OptionSet::add_range(const std::string& name, Range allowed, const std::string& help,
                          std::optional<Range> initial, std::function<void(Range)> set) {
  add(name, "LOW:HIGH", help, initial ? fmt::format("{:g}:{:g}", initial->low, initial->high) : "",
      [allowed, set = std::move(set)](const std::string& value) {
        const auto ends = split(value, ':');
        if (ends.size() > 2 || !parse_number(ends.front()))
          refuse("give one number, or a range as in 20:28");
        const Range range{number_within(ends.front(), false, allowed),
                          number_within(ends.back(), false, allowed)};
        if (range.low > range.high) refuse("give the lower end first");
        set(range);
      });
}

void OptionSet::add_number(const std::string& name, bool whole, Range allowed,
                           const std::string& help, std::optional<double> initial,
                           std::function<void(double)> set) {
  add(name, whole ? "N" : "X", help, initial ? fmt::format("{}", *initial) : "",
      [=, set = std::move(set)](const std::string& value) {
        set(number_within(value, whole, allowed));
      });
}

void OptionSet::add_choice(const std::string& name, const std::vector<std::string>& words,
                           const std::string& help, const std::string& initial,
                           std::function<void(std::size_t)> set) {
  add(name, fmt::format("{}", fmt::join(words, "|")), help, initial,
      [words, set = std::move(set)](const std::string& value) {
        const auto found = std::ranges::find(words, lowercase(trimmed(value)));
        if (found == words.end()) refuse("give one of {}", fmt::join(words, ", "));
        set(found - words.begin());
      });
}

void OptionSet::require_exclusive(const std::function<bool(const std::string&)>& given) const {
  for (const auto& names : exclusive_) {
    if (std::ranges::count_if(names, given) > 1)
      refuse("give only one of --{}", fmt::join(names, ", --"));
  }
}

void OptionSet::set_from(const std::string& origin, const Setter& set, const std::string& value) {
  try {
    set(value);
  } catch (const std::invalid_argument& expected) {
    refuse("{} cannot be {}: {}", origin, shown(value), expected.what());
  }
}

}  // namespace gpcycle
