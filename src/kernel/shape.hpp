#pragma once

#include <stdexcept>

namespace gpcycle {

/// The Matérn regularity ν. The value is ν + 1/2, the order of the kernel's differential operator.
enum class Smoothness { half = 1, three_halves = 2, five_halves = 3 };

constexpr int order(Smoothness smoothness) {
  if (smoothness < Smoothness::half || smoothness > Smoothness::five_halves) {
    throw std::invalid_argument("the smoothness must be half, three_halves or five_halves");
  }
  return static_cast<int>(smoothness);
}

/// A closed interval.
struct Range {
  double low = 0;
  double high = 0;

  [[nodiscard]] constexpr double width() const { return high - low; }
  [[nodiscard]] constexpr double centre() const { return (low + high) / 2; }
  bool operator==(const Range&) const = default;
};

}  // namespace gpcycle
