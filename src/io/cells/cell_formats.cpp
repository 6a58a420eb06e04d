#include "io/cells/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <pugixml.hpp>

#include "base/text.hpp"
#include "data/plain_number.hpp"

namespace gpcycle {
namespace {

// ECMA-376, part 1, section 18.8.30, with its East Asian and Thai formats.
Display built_in(int id) {
  const auto within = [id](int low, int high) { return id >= low && id <= high; };
  if (id == 46 || id == 79) return Display::elapsed;
  if (within(18, 21) || within(32, 35) || within(45, 47) || within(75, 76) || id == 78 ||
      id == 80) {
    return Display::clock;
  }
  const bool date = within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81);
  return date ? Display::date : Display::number;
}

}  // namespace

Display display_of(int id, const std::string& code) {
  if (code.empty()) return built_in(id);
  const std::string lower = lowercase(code);
  std::string letters;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (lower[i] == '"' || lower[i] == '[') {
      const std::size_t end =
          std::min(lower.find(lower[i] == '"' ? '"' : ']', i + 1), lower.size());
      if (is_one_of(lower.substr(i, end - i), {"[h", "[hh", "[m", "[mm", "[s", "[ss"})) {
        return Display::elapsed;
      }
      i = end;
    } else if (lower[i] == '\\' || lower[i] == '_' || lower[i] == '*') {
      ++i;  // the next character is a literal, or padding
    } else {
      letters += lower[i];
    }
  }
  if (letters.starts_with("general") || letters.starts_with("standard")) return Display::number;
  if (letters.find_first_of("dy") != npos) return Display::date;
  const bool clock = letters.find('h') != npos || letters.find("m:s") != npos;
  return clock ? Display::clock : Display::number;
}

std::string number_as_shown(std::string_view stored, Display display, bool epoch_1904) {
  // Some writers store the id 10300000 as 1.03E7, and 12 as 12.0.
  const bool may_be_whole = stored.find_first_of("Ee") != npos || stored.ends_with(".0");
  const auto number =
      display != Display::number || may_be_whole ? parse_plain(stored) : std::nullopt;
  if (!number) return std::string(stored);
  if (display == Display::number || !(std::abs(*number) < 1e6)) {
    const bool whole = *number == std::floor(*number) && std::abs(*number) < 1e15;
    return whole ? fmt::format("{:.0f}", *number) : std::string(stored);
  }
  // A clock hides the days. A few are hours past 24; thousands are a date.
  if (display == Display::date || (display == Display::clock && *number > 1000)) {
    return *number < 0 ? std::string(stored) : iso_date(*number - (epoch_1904 ? 24107 : 25569));
  }
  const long seconds = std::lround(std::abs(*number) * 86400);
  return fmt::format("{}{:02}:{:02}:{:02}", *number < 0 ? "-" : "", seconds / 3600,
                     seconds / 60 % 60, seconds % 60);
}

std::string unescaped(std::string text) {
  constexpr std::size_t length = 7;  // of _xHHHH_
  if (text.find("_x") == npos) return text;
  const auto code_at = [&](std::size_t at) -> std::optional<unsigned> {
    if (at + length > text.size() || text.compare(at, 2, "_x") != 0 || text[at + 6] != '_') {
      return std::nullopt;
    }
    unsigned code = 0;
    const char* end = &text[at + 6];
    return std::from_chars(&text[at + 2], end, code, 16).ptr == end ? std::optional(code)
                                                                    : std::nullopt;
  };
  std::string plain;
  for (std::size_t at = 0; at < text.size();) {
    auto code = code_at(at);
    if (!code) {
      plain += text[at++];
      continue;
    }
    at += length;
    if (const auto low = code_at(at); low && *code >> 10U == 0x36 && *low >> 10U == 0x37) {
      code = 0x10000 + ((*code & 0x3FFU) << 10U) + (*low & 0x3FFU);  // a surrogate pair
      at += length;
    }
    const bool printable = *code != 0 && *code >> 11U != 0x1B;
    plain += pugi::as_utf8(std::wstring(1, static_cast<wchar_t>(printable ? *code : 0xFFFD)));
  }
  return plain;
}

}  // namespace gpcycle
