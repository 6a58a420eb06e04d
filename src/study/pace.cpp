#include "study/pace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace gpcycle {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Pace::Pace(std::string noun, bool redrawn)
    : noun_(std::move(noun)), redrawn_(redrawn), next_report_(redrawn ? 0.2 : 1) {}

std::optional<std::string> Pace::update(std::size_t done, std::size_t total) {
  if (!first_) {
    first_ = reported_ = done;
    clock_ = {};
  }
  const double elapsed = clock_.seconds();
  if (done == reported_ || (elapsed < next_report_ && done < total)) return std::nullopt;
  reported_ = done;
  next_report_ = elapsed + (redrawn_ ? 0.2 : std::min(elapsed, 60.0));
  const double rate = static_cast<double>(done - *first_) / elapsed;
  return fmt::format("{} of {} {} ({}%), {:.{}f} a second, {} left", done, total, noun_,
                     100 * done / total, rate, rate < 10 ? 1 : 0,
                     duration_text(static_cast<double>(total - done) / rate));
}

}  // namespace gpcycle
