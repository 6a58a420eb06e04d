#pragma once

namespace gpcycle {

/// The Matérn regularity ν. The value is ν + 1/2, the order of the kernel's differential operator.
enum class Smoothness { half = 1, three_halves = 2, five_halves = 3 };

constexpr int order(Smoothness smoothness) { return static_cast<int>(smoothness); }

/// A closed interval.
struct Range {
  double low = 0;
  double high = 0;

  [[nodiscard]] constexpr double width() const { return high - low; }
  [[nodiscard]] constexpr double centre() const { return (low + high) / 2; }
  bool operator==(const Range&) const = default;
};

}  // namespace gpcycle
