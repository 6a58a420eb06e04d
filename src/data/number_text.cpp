#include "data/number_text.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "base/text.hpp"
#include "data/plain_number.hpp"

namespace gpcycle {
namespace {

// Removes the marks from 1,234,567, and fails if they do not stand every three digits.
bool ungroup(std::string& number, char mark, char decimal) {
  constexpr auto npos = std::string_view::npos;
  std::size_t end = std::min(number.find_first_of({decimal, 'e', 'E'}), number.size());
  if (number.find(mark, end) != npos) return false;
  if (number.find(mark) == npos) return true;
  while (end > 4 && number[end - 4] == mark) number.erase(end -= 4, 1);
  const std::size_t first = number.find_first_not_of("+-");
  return number.find(mark) == npos && end > first && end - first <= 3 && number[first] != '0';
}

// #DIV/0!, #SPILL! and #NAME?, in any language, and LibreOffice's Err:502.
bool is_spreadsheet_error(std::string_view text) {
  if (text.size() < 4 || text.size() > 16) return false;
  if (text.starts_with("Err:")) return std::ranges::all_of(text.substr(4), is_digit);
  return text == "#GETTING_DATA" ||
         (text.front() == '#' && text.find(' ') == std::string_view::npos &&
          (text.back() == '!' || text.back() == '?'));
}

}  // namespace

bool is_missing(std::string_view text) {
  if (is_spreadsheet_error(text)) return true;
  return text.size() < 12 &&
         is_one_of(lowercase(text),
                   {"",         "na",   "n/a",  "n.a.", "n.a",     "<na>",   "nan",
                    "-nan",     "null", "none", "nil",  "missing", "nd",     "n.d.",
                    "filtered", "-",    "--",   "---",  "\u2013",  "\u2014", ".",
                    "?",        "\\n",  "#n/a", "#na",  "#nv",     "#n/d",   "#n/b"});
}

std::optional<double> parse_number(std::string_view text, char decimal) {
  if (decimal == '.') {
    if (const auto value = parse_plain(text)) return value;
  }
  if (text.size() > 64 ||
      std::ranges::none_of(text, [](char c) { return is_digit(c) || c == 'f'; })) {
    return std::nullopt;
  }
  std::string number(text);
  const char group = decimal == '.' ? ',' : '.';
  if (std::ranges::any_of(number,
                          [](unsigned char c) { return c >= 0x80 || c == ' ' || c == '\''; })) {
    for (const char* minus : {"\u2212", "\u2013"}) boost::replace_all(number, minus, "-");
    for (const char* gap : {" ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"}) {
      boost::replace_all(number, gap, "'");
    }
    if (number.starts_with('\'')) number.erase(0, 1);  // a spreadsheet's mark for text
    if (!ungroup(number, '\'', decimal)) return std::nullopt;
  }
  if (!ungroup(number, group, decimal)) return std::nullopt;
  std::ranges::replace(number, decimal, '.');
  return parse_plain(number);
}

std::optional<double> parse_any_number(std::string_view text) {
  if (const auto value = parse_plain(text)) return value;
  const auto comma = parse_number(text, ',');
  return comma ? comma : parse_number(text, '.');
}

}  // namespace gpcycle
