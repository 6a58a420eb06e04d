#include "io/cells/clock.hpp"

#include <cmath>
#include <string>

#include "base/text.hpp"

namespace gpcycle {
namespace {

// Takes a time apart from its start. It has failed once something that it needs is not there.
struct ClockReader {
  std::string_view rest;
  bool failed = false;

  bool take(std::string_view word) {
    if (!rest.starts_with(word)) return false;
    rest.remove_prefix(word.size());
    return true;
  }
  bool take_after_any_space(const std::string& word) { return take(word) || take(" " + word); }
  void need(std::string_view word) { failed = failed || !take(word); }

  std::string digits(std::size_t fewest, std::size_t most) {
    std::string taken;
    for (; taken.size() < most && !rest.empty() && is_digit(rest[0]); rest.remove_prefix(1))
      taken += rest[0];
    failed = failed || taken.size() < fewest;
    return taken;
  }
  double number(std::size_t fewest_digits) { return std::stod("0" + digits(fewest_digits, 2)); }

  double seconds() {
    if (!take(":")) return 0;
    const std::string whole = "0" + digits(2, 2);
    return std::stod(take(".") ? whole + "." + digits(1, 30) : whole);
  }

  // The hour at which a.m. or p.m. begins.
  std::optional<double> half_of_day() {
    const bool morning = take_after_any_space("a");
    if (!morning && !take_after_any_space("p")) return std::nullopt;
    take(".");
    need("m");
    take(".");
    return morning ? 0 : 12;
  }

  double offset_from_utc() {
    for (const char* zone : {"z", "utc", "gmt"}) {
      if (take_after_any_space(zone)) break;
    }
    const bool behind = take_after_any_space("-");
    if (!behind && !take_after_any_space("+")) return 0;
    const double hours = number(2);
    const double minutes = take(":") || !rest.empty() ? number(2) : 0;
    return (behind ? -1 : 1) * (hours + minutes / 60);
  }
};

}  // namespace

std::optional<double> time_of_day(std::string_view text) {
  ClockReader reader{text};
  const double hours = reader.number(1);
  reader.need(":");
  const double minutes = reader.number(2);
  const double seconds = reader.seconds();
  const auto half = reader.half_of_day();
  const double offset = reader.offset_from_utc();
  if (reader.failed || !reader.rest.empty()) return std::nullopt;
  if (hours > (half ? 12 : 24) || minutes >= 60 || seconds >= 61) return std::nullopt;
  return (half ? std::fmod(hours, 12) + *half : hours) + minutes / 60 + seconds / 3600 - offset;
}

}  // namespace gpcycle
