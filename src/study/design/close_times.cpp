#include "study/design/design_steps.hpp"

#include <algorithm>
#include <numeric>

#include "base/limits.hpp"

namespace gpcycle {
namespace {

// The wait between samples that the middle moment of the record falls in, if the waits are sorted.
// Unlike the median step, it takes no notice of many short waits.
double usual_wait(const std::vector<double>& times) {
  std::vector<double> waits(times.size());
  std::adjacent_difference(times.begin(), times.end(), waits.begin());
  waits.front() = 0;
  std::ranges::sort(waits);
  double left = (times.back() - times.front()) / 2;
  return *std::find_if(waits.begin(), waits.end() - 1,
                       [&](double wait) { return (left -= wait) <= 0; });
}

// `joins(first, next)` says whether a sample is of the group that starts at `first`. A group that
// lasts longer than `longest` is left as it is.
template <typename Joins>
std::vector<double> grouped_times(const std::vector<double>& times, double longest, Joins joins) {
  std::vector<double> moved = times;
  for (std::size_t first = 0, end = 1; first < times.size(); first = end++) {
    double offsets = 0;
    for (; end < times.size() && (times[end] == times[end - 1] || joins(first, end)); ++end)
      offsets += times[end] - times[first];
    if (times[end - 1] - times[first] > longest) continue;
    std::fill_n(&moved[first], end - first,
                times[first] + offsets / static_cast<double>(end - first));
  }
  return std::ssize(Design(moved).times) < limits::fewest_times ? times : moved;
}

}  // namespace

// For periods from 20 h, a harvest has waits of up to 21 minutes and lasts at most 63. Limits of 20
// and 60 would leave the usual schedules to rounding.
std::vector<double> harvest_times(const std::vector<double>& times, Range period) {
  const double wait = usual_wait(times);
  const double within = std::min(wait / 3, period.low / 57);
  return grouped_times(times, std::min(wait, period.low / 19),
                       [&](std::size_t /*first*/, std::size_t next) {
                         return times[next] - times[next - 1] < within;
                       });
}

// For periods from 20 h a group lasts under 12 minutes, which costs a sinusoid 0.02% of its
// variance. It is longer only if the times would still be too many for dense algebra.
std::vector<double> thinned_times(const std::vector<double>& times, Range period,
                                  CloseTimes close_times) {
  double width = close_times == CloseTimes::merge ? period.low / 101 : 0;
  constexpr std::size_t affordable_times = 240;
  if (const Design all(times); all.times.size() > affordable_times)
    width = std::clamp(all.record().width() / affordable_times, width, period.low / 8);
  return grouped_times(times, width, [&](std::size_t first, std::size_t next) {
    return times[next] - times[first] < width;
  });
}

}  // namespace gpcycle
