#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Writes the JSON that a page's script reads. The report uses no JSON library, since R has none
// to give the package that the report is built into.
namespace gpcycle::json {

/// It cannot end the script element that holds it.
std::string of(std::string_view text);
/// null unless it is finite.
std::string of(double number);

/// `write` gives the JSON of an item.
template <typename Items, typename Write>
std::string array(const Items& items, Write write) {
  std::string text = "[";
  for (const auto& item : items) {
    if (text.size() > 1) text += ',';
    text += write(item);
  }
  return text += ']';
}

template <typename Items>
std::string array(const Items& items) {
  return array(items, [](const auto& item) { return of(item); });
}

/// Each name with the JSON of its value.
using Members = std::vector<std::pair<std::string_view, std::string>>;
std::string object(const Members& members);

}  // namespace gpcycle::json
