#pragma once

#include <numbers>
#include <string_view>

namespace gpcycle {

constexpr double two_pi = 2 * std::numbers::pi;

/// The seconds in "s", "min" or "d", and otherwise in an hour.
constexpr double seconds_in(std::string_view unit) {
  return unit == "s" ? 1 : unit == "min" ? 60 : unit == "d" ? 86400 : 3600;
}

}  // namespace gpcycle
