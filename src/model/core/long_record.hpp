#pragma once

#include <algorithm>

#include "model/series.hpp"

namespace gpcycle {

/// Whether a record lasts for this many cycles. It may fall short by a hundredth of one, since
/// experiments are planned in whole days and half days, and then sampled a few minutes late.
inline bool spans(const Design& design, double cycles, double period) {
  return design.record().width() >= (cycles - 0.01) * period;
}

/// Whether a design's fit takes the algebra that is linear in its times. It does if they are many,
/// or fairly many over several cycles: dense algebra's set-up grows with their square, and with the
/// cycles.
inline bool is_long_record(const Design& design, Range period) {
  const std::size_t times = design.times.size();
  return times > 56 || (times >= 40 && spans(design, 4, period.centre()));
}

/// The highest rate of damping that is fitted in such a record.
inline double fastest_damping(Range record, Range period) {
  return std::min(2 / period.centre(), 60 / record.width());
}

}  // namespace gpcycle
