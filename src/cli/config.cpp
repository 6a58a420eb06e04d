#include "cli/config.hpp"

#include <CLI/Config.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <numeric>
#include <sstream>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/system/bytes.hpp"

namespace gpcycle {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> costs(to.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = costs[0]++;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = costs[j];
      costs[j] = std::min({replaced, costs[j] + 1, costs[j - 1] + 1});
    }
  }
  return costs.back();
}

// CLI11 would end a line at a # even between quotes, so comments are removed for it.
std::string_view without_comment(std::string_view line) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quote == 0 && line[i] == '#') return trimmed(line.substr(0, i));
    if (line[i] == quote) {
      quote = 0;
    } else if (quote == 0 && (line[i] == '"' || line[i] == '\'')) {
      quote = line[i];
    }
  }
  return trimmed(line);
}

// One key and its value, which an array may spread over several lines.
struct Statement {
  std::string text;
  std::size_t line;
};

std::vector<Statement> statements_of(const std::string& text) {
  std::vector<Statement> statements;
  std::istringstream lines(text);
  bool open_array = false;
  std::size_t number = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::string_view content = without_comment(line);
    ++number;
    if (content.empty() || content.starts_with("```")) continue;
    if (!open_array) statements.push_back({"", number});
    std::string& statement = statements.back().text += content;
    const std::size_t equals = statement.find('=');
    open_array = equals != std::string::npos && !statement.ends_with(']') &&
                 trimmed(std::string_view(statement).substr(equals + 1)).starts_with('[');
  }
  return statements;
}

ConfigItem parse_statement(const std::string& statement, const std::string& place) {
  CLI::ConfigTOML parser;
  parser.comment('\0');
  std::istringstream stream(statement);
  const auto items = parser.from_config(stream);
  if (items.size() != 1 || statement.find('=') == std::string::npos) {
    refuse("{}: {} is not a setting. Write key = value", place, shown(statement));
  }
  std::string name = lowercase(items[0].name);
  std::erase(name, '"');
  std::ranges::replace(name, '_', '-');
  ConfigItem item{name, items[0].inputs, fmt::format("{}: {}", place, name)};
  if (item.values.size() > 1 && item.values.back().empty()) item.values.pop_back();  // [1, 2,]
  return item;
}

}  // namespace

std::string nearest(const std::string& word, const std::vector<std::string>& names) {
  return std::ranges::min(
      names, {}, [&](const std::string& name) { return edit_distance(word.substr(0, 100), name); });
}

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
    ConfigItem item = parse_statement(statement, place);
    if (std::ranges::count(names, item.name) == 0) {
      refuse("{}: unknown key {}. Did you mean '{}'?", place, shown(item.name),
             nearest(item.name, names));
    }
    if (std::ranges::count(items, item.name, &ConfigItem::name) > 0) {
      refuse("{}: {} is set twice. Keep one", place, shown(item.name));
    }
    items.push_back(std::move(item));
  }
  return items;
}

}  // namespace gpcycle
