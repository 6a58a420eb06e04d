#include "data/iso_date.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

namespace gpcycle {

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
