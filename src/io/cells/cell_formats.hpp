#pragma once

#include <string>
#include <string_view>

// From what a workbook stores in a cell to the text that stands for it.
namespace gpcycle {

/// What a number format makes of a count of days.
enum class Display { number, elapsed, clock, date };

/// `code` is that of a format that the workbook defines, and empty for a built-in one.
Display display_of(int id, const std::string& code);

/// A number, a time such as 28:00:00, or an ISO date.
std::string number_as_shown(std::string_view stored, Display display, bool epoch_1904);

/// With the characters for which escapes such as _x000D_ stand.
std::string unescaped(std::string text);

}  // namespace gpcycle
