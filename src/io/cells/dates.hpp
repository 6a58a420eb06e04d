#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "data/time_series.hpp"

namespace gpcycle {

// Dates are counted in days from 1970-01-01.

/// How to read a date such as 01/02/03.
enum class DateOrder { unknown, day_first, month_first, year_first };

/// Reads 2024-03-01, 1 March 2024, 1-Mar-24, Mar 1 2024, 01.03.2024 or 3/1/24, with or without a
/// time (T08:30, 08:30:15 or 8:30 pm, and an offset from UTC). A month alone, as in 2024-03 or
/// Mar-24, is its 15th. The order counts only where the spelling leaves it open.
std::optional<double> parse_date(std::string_view text, DateOrder order);

/// In any order.
bool looks_like_date(std::string_view text);

struct Dates {
  std::vector<std::optional<double>> days;  ///< nothing for a text that is no date
  std::string note;
};

/// Reads dates that share one order. Unless it is given, it is the only order that fits them all,
/// or the one that spaces them far more evenly. If there is none, they are refused.
Dates read_dates(const std::vector<std::string>& texts, DateOrder order, const std::string& place);

// From what a workbook stores in a cell to the text that stands for it.

/// What a number format makes of a count of days.
enum class Display { number, elapsed, clock, date };

/// `code` is that of a format that the workbook defines, and empty for a built-in one.
Display display_of(int id, const std::string& code);

/// A number, a time such as 28:00:00, or an ISO date.
std::string number_as_shown(std::string_view stored, Display display, bool epoch_1904);

/// With the characters for which escapes such as _x000D_ stand.
std::string unescaped(std::string text);

}  // namespace gpcycle
