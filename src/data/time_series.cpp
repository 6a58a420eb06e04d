#include "data/time_series.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <tuple>

#include "base/sort.hpp"

namespace gpcycle {

void TimeSeries::sort_by_time() {
  std::vector<std::pair<double, double>> points;
  points.reserve(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) points.emplace_back(times[i], values[i]);
  sort_by(points, [](const auto& point) { return point.first; });
  for (std::size_t i = 0; i < points.size(); ++i) std::tie(times[i], values[i]) = points[i];
}

std::string iso_date(double days) {
  namespace chrono = std::chrono;
  const chrono::sys_seconds moment{chrono::seconds(std::llround(days * 86400))};
  const auto midnight = chrono::floor<chrono::days>(moment);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss time(moment - midnight);
  std::string text = fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()},
                                 unsigned{date.day()});
  if (moment == midnight) return text;
  return fmt::format("{}T{:02}:{:02}:{:02}", text, time.hours().count(), time.minutes().count(),
                     time.seconds().count());
}

}  // namespace gpcycle
