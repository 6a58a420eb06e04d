#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kernel/shape.hpp"

namespace gpcycle {

/// Options are declared to this, each with the variable that it sets. The command line and the
/// packages differ only in where the values come from.
class OptionSet {
 public:
  OptionSet() = default;
  OptionSet(const OptionSet&) = delete;
  OptionSet& operator=(const OptionSet&) = delete;
  virtual ~OptionSet() = default;

  /// Later options are listed under this heading.
  void group(std::string heading) { group_ = std::move(heading); }

  using Setter = std::function<void(const std::string&)>;
  struct Option {
    enum class Kind { value, flag, list };  ///< a list's `set` is called for each item
    std::string name, placeholder, help, initial, group;
    Setter set;
    Kind kind = Kind::value;
  };

  /// `set` throws std::invalid_argument saying what was expected. `initial` is shown as the
  /// default.
  void add(const std::string& name, const std::string& placeholder, const std::string& help,
           const std::string& initial, Setter set);

  void text(const std::string& name, const std::string& placeholder, std::string& target,
            const std::string& help);
  void list(const std::string& name, const std::string& placeholder,
            std::vector<std::string>& target, const std::string& help);
  void flag(const std::string& name, bool& target, const std::string& help);
  /// A flag that sets other variables.
  void preset(const std::string& name, std::function<void()> apply, const std::string& help);
  /// LOW:HIGH, or one value for both.
  void range(const std::string& name, std::optional<Range>& target, Range allowed,
             const std::string& help) {
    add_range(name, allowed, help, target, [&target](Range value) { target = value; });
  }
  void range(const std::string& name, Range& target, Range allowed, const std::string& help) {
    add_range(name, allowed, help, target, [&target](Range value) { target = value; });
  }

  template <typename Number>
  void number(const std::string& name, Number& target, Range allowed, const std::string& help) {
    add_number(name, std::is_integral_v<Number>, allowed, help, static_cast<double>(target),
               [&target](double value) { target = static_cast<Number>(value); });
  }
  template <typename Number>
  void number(const std::string& name, std::optional<Number>& target, Range allowed,
              const std::string& help) {
    add_number(name, std::is_integral_v<Number>, allowed, help, std::nullopt,
               [&target](double value) { target = static_cast<Number>(value); });
  }

  template <typename T>
  void choice(const std::string& name, T& target,
              const std::vector<std::pair<std::string, T>>& choices, const std::string& help) {
    std::vector<std::string> words;
    std::string initial;
    for (const auto& [word, value] : choices) {
      words.push_back(word);
      if (value == target && initial.empty()) initial = word;
    }
    add_choice(name, words, help, initial,
               [&target, choices](std::size_t i) { target = choices[i].second; });
  }

  /// At most one of these may be given.
  void exclusive(std::vector<std::string> names) { exclusive_.push_back(std::move(names)); }

 protected:
  virtual void declare(Option option) = 0;
  [[nodiscard]] const std::vector<std::vector<std::string>>& exclusive_sets() const {
    return exclusive_;
  }
  /// Refuses two options that exclude each other.
  void require_exclusive(const std::function<bool(const std::string&)>& given) const;
  /// Calls `set`, and refuses in the name of `origin` if it throws.
  static void set_from(const std::string& origin, const Setter& set, const std::string& value);

 private:
  void add_number(const std::string& name, bool whole, Range allowed, const std::string& help,
                  std::optional<double> initial, std::function<void(double)> set);
  void add_range(const std::string& name, Range allowed, const std::string& help,
                 std::optional<Range> initial, std::function<void(Range)> set);
  void add_choice(const std::string& name, const std::vector<std::string>& words,
                  const std::string& help, const std::string& initial,
                  std::function<void(std::size_t)> set);

  std::string group_ = "Options";
  std::vector<std::vector<std::string>> exclusive_;
};

}  // namespace gpcycle
