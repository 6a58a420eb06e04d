#include "report/json.hpp"

#include <fmt/format.h>

#include <cmath>

namespace gpcycle::json {

std::string of(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '<' || static_cast<unsigned char>(c) < ' ') {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      quoted += c;
    }
  }
  return quoted += '"';
}

std::string of(double number) { return std::isfinite(number) ? fmt::format("{}", number) : "null"; }

std::string object(const Members& members) {
  std::string text =
      array(members, [](const auto& member) { return of(member.first) + ':' + member.second; });
  text.front() = '{';
  text.back() = '}';
  return text;
}

}  // namespace gpcycle::json
