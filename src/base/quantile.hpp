#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

namespace gpcycle {

/// Interpolated between the nearest two values, which it reorders. NaN if there are none.
inline double quantile(std::span<double> values, double share) {
  if (values.empty()) return std::numeric_limits<double>::quiet_NaN();
  const double position = share * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::nth_element(values.begin(), below, values.end());
  const double beyond = position - std::floor(position);
  return beyond == 0 ? *below
                     : std::lerp(*below, *std::min_element(below + 1, values.end()), beyond);
}

/// The positions of the values up to that quantile.
inline std::vector<std::ptrdiff_t> lowest_share(const std::vector<double>& values, double share) {
  std::vector<double> reordered = values;
  const double limit = quantile(reordered, share);
  std::vector<std::ptrdiff_t> positions;
  for (std::ptrdiff_t i = 0; i < std::ssize(values); ++i) {
    if (values[i] <= limit) positions.push_back(i);
  }
  return positions;
}

inline double median(std::span<double> values) { return quantile(values, 0.5); }

inline double interquartile_range(std::span<double> values) {
  return quantile(values, 0.75) - quantile(values, 0.25);
}

}  // namespace gpcycle
