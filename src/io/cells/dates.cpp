#include "io/cells/dates.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <regex>

namespace gpcycle {

namespace chrono = std::chrono;

std::optional<double> parse_iso_date(std::string_view text) {
  static const std::regex pattern(
      R"((\d{4})[-/](\d\d?)(?:[-/](\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)"
      R"((?:Z| ?([-+])(\d\d):?(\d\d))?)?)?)");
  std::match_results<std::string_view::const_iterator> match;
  if (text.size() > 40 || !std::regex_match(text.begin(), text.end(), match, pattern)) {
    return std::nullopt;
  }
  const auto field = [&](int i) { return match[i].matched ? std::stod(match[i]) : 0; };
  const chrono::year_month_day date{chrono::year(std::stoi(match[1])),
                                    chrono::month(std::stoi(match[2])),
                                    chrono::day(match[3].matched ? std::stoi(match[3]) : 15)};
  if (!date.ok() || field(4) > 24 || field(5) >= 60 || field(6) >= 61) return std::nullopt;
  const double offset = (match[7] == "-" ? -1 : 1) * (field(8) + field(9) / 60);
  const double hours = field(4) + field(5) / 60 + field(6) / 3600 - offset;
  return static_cast<double>(chrono::sys_days(date).time_since_epoch().count()) + hours / 24;
}

std::string iso_date(double days) {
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
