#pragma once

#include <optional>
#include <string_view>

namespace gpcycle {

/// The hours since midnight of a time in lower case, such as "7:05", "07:05:30.5 p.m." or
/// "19:05 utc+01:00". An offset from UTC is taken off.
std::optional<double> time_of_day(std::string_view text);

}  // namespace gpcycle
