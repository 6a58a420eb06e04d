#pragma once

#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace gpcycle {

/// The whole text as a number in std::from_chars's syntax, for where that cannot be used.
/// The decimal mark is a point, since the program never sets a locale.
inline std::optional<double> parse_with_strtod(std::string_view text) {
  // strtod alone would also take leading spaces, a plus, and hexadecimal.
  if (text.find_first_not_of(" \t\n\v\f\r+") != 0) return std::nullopt;
  if (text.find_first_of("xX") != std::string_view::npos) return std::nullopt;
  const std::string terminated(text);
  char* end = nullptr;
  const double value = std::strtod(terminated.c_str(), &end);
  if (end != terminated.c_str() + terminated.size() || std::isnan(value)) return std::nullopt;
  return value;
}

/// The whole text as a number such as -1.5e3 or inf, but not NaN. One that is out of range comes
/// back as infinity or zero.
inline std::optional<double> parse_plain(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
#ifdef __cpp_lib_to_chars  // libc++ has no from_chars for floating point
  double value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (end != last || text.empty() || std::isnan(value)) return std::nullopt;
  if (error != std::errc::result_out_of_range) return value;
#endif
  return parse_with_strtod(text);
}

}  // namespace gpcycle
