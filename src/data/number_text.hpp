#pragma once

#include <optional>
#include <string_view>

namespace gpcycle {

/// Whether the text is one of the usual spellings of a missing value, or empty.
bool is_missing(std::string_view text);

/// Reads a number with this decimal mark. Thousands may be grouped by the other mark, by spaces
/// or by apostrophes.
std::optional<double> parse_number(std::string_view text, char decimal = '.');

/// With whichever decimal mark works, the point first: for a lone number such as a time.
std::optional<double> parse_any_number(std::string_view text);

inline bool looks_numeric(std::string_view text) { return parse_any_number(text).has_value(); }

}  // namespace gpcycle
