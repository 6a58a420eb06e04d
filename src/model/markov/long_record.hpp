#pragma once

#include <algorithm>

#include "model/series.hpp"

namespace gpcycle {

/// Whether a design takes the path that is linear in its times. It does if they are many, or fairly
/// many over several cycles: dense algebra's set-up grows with their square, and with the cycles.
inline bool is_long(const Design& design, Range period) {
  const std::size_t times = design.times.size();
  return times > 56 || (times >= 40 && design.record().width() >= 4 * period.centre());
}

/// The highest rate of damping that is fitted in such a record.
inline double fastest_damping(Range record, Range period) {
  return std::min(2 / period.centre(), 60 / record.width());
}

}  // namespace gpcycle
