#include "cli/config.hpp"

#include <toml++/toml.h>

#include <CLI/Config.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <sstream>

#include "base/errors.hpp"
#include "io/system/bytes.hpp"

namespace gpcycle {
namespace {

// One key and its value, without comments. Arrays and triple quotes may span lines.
struct Statement {
  std::string text;
  std::size_t line;
};

// One past the string that opens here, or the end of the line if it does not close.
std::size_t string_end(const std::string& text, std::size_t at) {
  const char mark = text[at];
  const std::string triple(3, mark);
  const bool long_form = text.compare(at, 3, triple) == 0;
  for (at += long_form ? 3 : 1; at < text.size() && (long_form || text[at] != '\n'); ++at) {
    if (mark == '"' && text[at] == '\\' && text[at + 1] != '\n') {
      ++at;
    } else if (long_form ? text.compare(at, 3, triple) == 0 : text[at] == mark) {
      return long_form ? std::min(text.find_first_not_of(mark, at), text.size()) : at + 1;
    }
  }
  return std::min(at, text.size());
}

std::vector<Statement> statements_of(const std::string& text) {
  std::vector<Statement> statements{{"", 1}};
  std::size_t line = 1;
  int open_brackets = 0;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    const char c = text[at];
    end = c == '#'                ? std::min(text.find('\n', at), text.size())
          : c == '"' || c == '\'' ? string_end(text, at)
                                  : at + 1;
    const std::string_view piece = std::string_view(text).substr(at, end - at);
    line += std::ranges::count(piece, '\n');
    std::string& current = statements.back().text;
    if (c == '[' && (open_brackets > 0 || trimmed(current).ends_with('='))) ++open_brackets;
    if (c == ']' && open_brackets > 0) --open_brackets;
    if (c == '\n' && open_brackets == 0) {
      statements.push_back({"", line});
    } else if (c != '#') {
      current += piece;
    }
  }
  for (Statement& statement : statements) statement.text = trimmed(statement.text);
  std::erase_if(statements, [](const Statement& statement) {
    return statement.text.empty() || statement.text.starts_with("```");
  });
  return statements;
}

std::string text_of(const toml::node& value, const std::string& place) {
  if (const auto* text = value.as_string()) return text->get();
  if (const auto* number = value.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* number = value.as_integer()) return std::to_string(number->get());
  if (!value.is_value())
    refuse("{}: a value is a table or a list in a list. Give plain values", place);
  std::ostringstream text;
  value.visit([&](const auto& plain) { text << plain; });
  return text.str();
}

using Settings = std::vector<std::pair<std::string, std::vector<std::string>>>;

void add_settings(const toml::table& table, const std::string& place, Settings& settings) {
  for (const auto& [key, value] : table) {
    auto& values = settings.emplace_back(key.str(), std::vector<std::string>()).second;
    if (const auto* array = value.as_array()) {
      for (const toml::node& item : *array) values.push_back(text_of(item, place));
    } else {
      values.push_back(text_of(value, place));
    }
  }
}

// What is not TOML is read as CLI11 reads it, which allows bare text: period = 20:28.
Settings settings_in(std::string statement, const std::string& section, const std::string& place) {
  Settings settings;
  try {
    const toml::table table = toml::parse(statement);
    const toml::table* inner = table[section].as_table();
    add_settings(inner != nullptr ? *inner : table, place, settings);
    return settings;
  } catch (const toml::parse_error& error) {
    if (statement.find(R"(""")") != std::string::npos ||
        statement.find("'''") != std::string::npos) {
      refuse("{}: {}. Correct the text in triple quotes", place, error.description());
    }
  }
  std::erase(statement, '\n');
  CLI::ConfigTOML parser;
  parser.comment('\0');
  std::istringstream stream(statement);
  auto items = parser.from_config(stream);
  if (items.size() != 1 || statement.find('=') == std::string::npos) {
    refuse("{}: {} is not a setting. Write key = value", place, shown(statement));
  }
  auto& values = items[0].inputs;
  if (values.size() > 1 && values.back().empty()) values.pop_back();  // [a, b,]
  std::erase(items[0].name, '"');
  return {{items[0].name, values}};
}

}  // namespace

std::vector<ConfigItem> read_config_file(const std::string& path, const std::string& section,
                                         const std::vector<std::string>& names) {
  std::string text = within_memory(
      path, [&] { return decode(decompressed(read_bytes(path), path), path, "").text; });
  if (text.size() > limits::cell_bytes) {
    refuse("{}: past the limit of {} bytes for a config. Is it the right file?", path,
           limits::cell_bytes);
  }
  if (trimmed(text).empty())
    refuse("{}: the file is empty. Check that it was written in full", path);
  boost::replace_all(text, "\u00A0", " ");
  std::vector<ConfigItem> items;
  for (const auto& [statement, line] : statements_of(text)) {
    const std::string place = fmt::format("{}, line {}", path, line);
    if (statement.starts_with('[')) {
      if (words_of(statement) == std::vector{section}) continue;
      refuse("{}: the table {} is not known. Put the keys at the top, or under [{}]", place,
             shown(statement), section);
    }
    for (auto& [key, values] : settings_in(statement, section, place)) {
      std::string name = lowercase(key);
      std::ranges::replace(name, '_', '-');
      if (std::ranges::count(names, name) == 0) {
        refuse("{}: unknown key {}. Did you mean '{}'?", place, shown(name), nearest(name, names));
      }
      if (std::ranges::count(items, name, &ConfigItem::name) > 0) {
        refuse("{}: {} is set twice. Keep one", place, shown(name));
      }
      items.push_back({name, std::move(values), fmt::format("{}: {}", place, name)});
    }
  }
  return items;
}

}  // namespace gpcycle
