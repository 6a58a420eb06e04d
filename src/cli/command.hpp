#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernel/shape.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace gpcycle {

class Master;

namespace exit_status {
constexpr int done = 0, failure = 1, bad_input = 2, resumable = 75;
}

/// A subcommand's options. Each can be a flag, or a key in the file that --config names.
class Command {
 public:
  Command(CLI::App& program, const std::string& name, const std::string& description);

  /// Later options are listed under this heading.
  void group(std::string heading) { group_ = std::move(heading); }

  using Setter = std::function<void(const std::string&)>;
  /// `set` throws std::invalid_argument saying what was expected. `initial` is shown as the
  /// default.
  void add(const std::string& name, const std::string& placeholder, const std::string& help,
           const std::string& initial, Setter set);

  void argument(const std::string& name, std::string& target, const std::string& help);
  void arguments(const std::string& name, std::vector<std::string>& target,
                 const std::string& help);
  /// -o, which is required unless `target` starts with a value.
  void output(const std::string& placeholder, std::string& target, const std::string& help);
  void text(const std::string& name, const std::string& placeholder, std::string& target,
            const std::string& help);
  /// Separated by commas, or given several times.
  void list(const std::string& name, const std::string& placeholder,
            std::vector<std::string>& target, const std::string& help);
  void flag(const std::string& name, bool& target, const std::string& help);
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
  void choice(const std::string& name, T& target, std::vector<std::pair<std::string, T>> choices,
              const std::string& help) {
    std::vector<std::string> words;
    std::string initial;
    for (const auto& [word, value] : choices) {
      words.push_back(word);
      if (value == target && initial.empty()) initial = word;
    }
    add_choice(name, words, help, initial,
               [&target, choices](std::size_t i) { target = choices[i].second; });
  }

  /// At most one of these may be given. One given as a flag overrides the others in the config.
  void exclusive(std::vector<std::string> names) { exclusive_.push_back(std::move(names)); }

  /// What the subcommand does. It returns the exit status.
  std::function<int(Master&)> action;

  [[nodiscard]] bool chosen() const;
  /// After parsing: sets the options from the config and the flags.
  void apply();
  /// Each option's value as it was given, or its default; empty if it has neither.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> values() const;

 private:
  struct Entry {
    std::string name;
    CLI::Option* option;
    Setter set;
    bool required = false;
    bool repeatable = false;
    std::vector<std::string> given{};
    std::string origin{};  ///< where it was given, for a message
  };

  void add_number(const std::string& name, bool whole, Range allowed, const std::string& help,
                  std::optional<double> initial, std::function<void(double)> set);
  void add_range(const std::string& name, Range allowed, const std::string& help,
                 std::optional<Range> initial, std::function<void(Range)> set);
  void add_choice(const std::string& name, const std::vector<std::string>& words,
                  const std::string& help, const std::string& initial,
                  std::function<void(std::size_t)> set);
  void read_config();
  Entry& entry(const std::string& name);
  [[nodiscard]] bool overridden(const std::string& name);

  CLI::App* app_;
  std::string group_ = "Options";
  std::string config_path_;
  std::vector<Entry> entries_;
  std::vector<std::vector<std::string>> exclusive_;
};

using Definition = void (*)(Command&);
struct Subcommand {
  std::string name, description;
  Definition define;
};

/// Parses the command line and runs the subcommand that it names.
int dispatch(int argc, char** argv, const std::vector<Subcommand>& subcommands, Master& master);

}  // namespace gpcycle
