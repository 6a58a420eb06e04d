#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gpcycle {

// Dates are counted in days from 1970-01-01.

/// Reads 2024-03-01, with or without a time (T08:30, or 08:30:15 after a space, and an offset
/// from UTC), or 2024-03 as the 15th of that month. Slashes may stand for the dashes.
std::optional<double> parse_iso_date(std::string_view text);

/// With the time, unless it is midnight.
std::string iso_date(double days);

}  // namespace gpcycle
