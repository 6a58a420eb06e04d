#include "data/time_series.hpp"

#include <algorithm>
#include <tuple>

namespace gpcycle {

void TimeSeries::sort_by_time() {
  std::vector<std::pair<double, double>> points;
  points.reserve(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) points.emplace_back(times[i], values[i]);
  std::ranges::stable_sort(points, {}, [](const auto& point) { return point.first; });
  for (std::size_t i = 0; i < points.size(); ++i) std::tie(times[i], values[i]) = points[i];
}

}  // namespace gpcycle
