#include "cli/command.hpp"

#include <CLI/CLI.hpp>
#include <boost/algorithm/string.hpp>
#include <cmath>
#include <list>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/config.hpp"
#include "io/cells/numbers.hpp"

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

std::vector<std::string> split(const std::string& text, const char* separators) {
  std::vector<std::string> parts;
  boost::split(parts, text, boost::is_any_of(separators));
  for (std::string& part : parts) part = trimmed(part);
  return parts;
}

}  // namespace

Command::Command(CLI::App& program, const std::string& name, const std::string& description)
    : app_(program.add_subcommand(name, description)) {
  app_->allow_extras();  // refused in apply(), with a suggestion
  app_->add_option("--config", config_path_,
                   "TOML file with any of these options as keys; flags win")
      ->type_name("FILE");
}

void Command::add(const std::string& name, const std::string& placeholder, const std::string& help,
                  const std::string& initial, Setter set) {
  CLI::Option* option =
      app_->add_option(name == "output" ? "-o,--output" : "--" + name)->description(help);
  option->type_name(placeholder)->default_str(initial)->group(group_)->allow_extra_args(false);
  option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  entries_.push_back({name, option, std::move(set)});
}

void Command::argument(const std::string& name, std::string& target, const std::string& help) {
  CLI::Option* option =
      app_->add_option(boost::to_upper_copy(name))->description(help)->type_name("");
  entries_.push_back({name, option, [&target](const std::string& value) { target = value; }, true});
}

void Command::arguments(const std::string& name, std::vector<std::string>& target,
                        const std::string& help) {
  CLI::Option* option =
      app_->add_option(boost::to_upper_copy(name))->description(help)->type_name("");
  option->expected(-1)->allow_extra_args()->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  entries_.push_back(
      {name, option, [&target](const std::string& value) { target.push_back(value); }, true, true});
}

void Command::output(const std::string& placeholder, std::string& target, const std::string& help) {
  text("output", placeholder, target, help);
  entries_.back().required = target.empty();
}

void Command::text(const std::string& name, const std::string& placeholder, std::string& target,
                   const std::string& help) {
  add(name, placeholder, help, target, [&target](const std::string& value) {
    if (value.empty()) refuse("give a value that is not empty");
    target = value;
  });
}

void Command::list(const std::string& name, const std::string& placeholder,
                   std::vector<std::string>& target, const std::string& help) {
  add(name, placeholder, help, "", [&target](const std::string& value) {
    for (std::string& item : split(value, ",")) target.push_back(std::move(item));
  });
  entries_.back().repeatable = true;
}

void Command::flag(const std::string& name, bool& target, const std::string& help) {
  entries_.push_back(
      {name, app_->add_flag("--" + name, help)->group(group_), [&target](const std::string& value) {
         target = is_one_of(lowercase(value), {"true", "yes", "on", "1"});
         if (!target && !is_one_of(lowercase(value), {"false", "no", "off", "0"})) {
           refuse("give true or false");
         }
       }});
}

void Command::add_range(const std::string& name, Range allowed, const std::string& help,
                        std::optional<Range> initial, std::function<void(Range)> set) {
  add(name, "LOW:HIGH", help, initial ? fmt::format("{:g}:{:g}", initial->low, initial->high) : "",
      [allowed, set = std::move(set)](const std::string& value) {
        const auto ends = split(value, ":");
        if (ends.size() > 2 || !parse_number(ends.front()))
          refuse("give one number, or a range as in 20:28");
        const Range range{number_within(ends.front(), false, allowed),
                          number_within(ends.back(), false, allowed)};
        if (range.low > range.high) refuse("give the lower end first");
        set(range);
      });
}

void Command::add_number(const std::string& name, bool whole, Range allowed,
                         const std::string& help, std::optional<double> initial,
                         std::function<void(double)> set) {
  add(name, whole ? "N" : "X", help, initial ? fmt::format("{}", *initial) : "",
      [=, set = std::move(set)](const std::string& value) {
        set(number_within(value, whole, allowed));
      });
}

void Command::add_choice(const std::string& name, const std::vector<std::string>& words,
                         const std::string& help, const std::string& initial,
                         std::function<void(std::size_t)> set) {
  add(name, boost::join(words, "|"), help, initial,
      [words, set = std::move(set)](const std::string& value) {
        const auto found = std::ranges::find(words, lowercase(trimmed(value)));
        if (found == words.end()) refuse("give one of {}", fmt::join(words, ", "));
        set(found - words.begin());
      });
}

bool Command::chosen() const { return app_->parsed(); }

Command::Entry& Command::entry(const std::string& name) {
  return *std::ranges::find(entries_, name, &Entry::name);
}

bool Command::overridden(const std::string& name) {
  const auto flagged = [&](const std::string& other) { return entry(other).option->count() > 0; };
  return flagged(name) || std::ranges::any_of(exclusive_, [&](const auto& names) {
           return std::ranges::count(names, name) > 0 && std::ranges::any_of(names, flagged);
         });
}

void Command::read_config() {
  std::vector<std::string> names(entries_.size());
  std::ranges::transform(entries_, names.begin(), &Entry::name);
  for (const ConfigItem& item : read_config_file(config_path_, app_->get_name(), names)) {
    if (overridden(item.name)) continue;
    Entry& target = entry(item.name);
    target.origin = item.place;
    target.given = target.repeatable ? item.values : std::vector{boost::join(item.values, ":")};
  }
}

void Command::apply() {
  std::vector<std::string> flags;
  for (Entry& each : entries_) {
    flags.push_back("--" + each.name);
    each.origin = each.option->get_name();
    each.given = each.option->results();
    if (!each.repeatable && each.given.size() > 1) each.given = {each.given.back()};
  }
  for (const std::string& extra : app_->remaining()) {
    if (extra == "--") continue;
    refuse("{} is not expected. {}See `gpcycle {} --help`", shown(extra),
           extra.starts_with('-')
               ? fmt::format("Did you mean {}? ", nearest(extra.substr(0, extra.find('=')), flags))
               : "",
           app_->get_name());
  }
  if (!config_path_.empty()) read_config();
  for (const auto& names : exclusive_) {
    if (std::ranges::count_if(names, [&](const auto& name) { return !entry(name).given.empty(); }) >
        1) {
      refuse("give only one of --{}", fmt::join(names, ", --"));
    }
  }
  for (const Entry& each : entries_) {
    if (each.required && each.given.empty()) {
      refuse("{} is required. See `gpcycle {} --help`", each.option->get_name(), app_->get_name());
    }
    for (const std::string& value : each.given) {
      try {
        each.set(value);
      } catch (const std::invalid_argument& expected) {
        refuse("{} cannot be {}: {}", each.origin, shown(value), expected.what());
      }
    }
  }
}

std::vector<std::pair<std::string, std::string>> Command::values() const {
  std::vector<std::pair<std::string, std::string>> all;
  all.reserve(entries_.size());
  for (const Entry& each : entries_) {
    const bool is_flag = each.option->get_expected_max() == 0;
    const std::string initial = is_flag ? "false" : each.option->get_default_str();
    all.emplace_back(each.name, each.given.empty() ? initial : boost::join(each.given, ","));
  }
  return all;
}

int dispatch(int argc, char** argv, const std::vector<Subcommand>& subcommands, Master& master) {
  CLI::App program("Finds the rhythmically expressed genes in a time course.", "gpcycle");
  program.set_version_flag("--version", "gpcycle " GPCYCLE_VERSION);
  program.get_formatter()->column_width(34);
  program.require_subcommand(0, 1);
  std::list<Command> commands;
  for (const Subcommand& subcommand : subcommands) {
    subcommand.define(commands.emplace_back(program, subcommand.name, subcommand.description));
  }
  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    refuse("{}. See `gpcycle --help`", error.what());
  }
  const auto command = std::ranges::find_if(commands, &Command::chosen);
  if (command == commands.end()) refuse("name a subcommand.\n\n{}", program.help());
  command->apply();
  return command->action(master);
}

}  // namespace gpcycle
