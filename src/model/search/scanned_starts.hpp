#pragma once

#include <optional>

#include "model/search/coordinates.hpp"

namespace gpcycle {

/// The series without its gaps, and with the times that fall within one step made one.
Series binned(const Series& series, double step);

/// Up to `count` starts for a long series, whose deviance has many narrow dips along the period.
/// They are the best dips of a scan, under each of a few aperiodic parts or under that of a `known`
/// point.
std::vector<Point> scanned_starts(const Coordinates& coordinates, const Series& series, int count,
                                  const std::optional<Point>& known = std::nullopt);

}  // namespace gpcycle
