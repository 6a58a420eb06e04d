#include "study/dealing/pace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gpcycle {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Pace::Pace(Work work, bool redrawn) : work_(std::move(work)), redrawn_(redrawn) {}

std::optional<std::string> Pace::update(std::size_t done, std::size_t total, double now) {
  if (!first_) {
    first_ = {seen_ = done, now};
    next_report_ = now + (redrawn_ ? 0.2 : 1);
  }
  if (std::exchange(seen_, done) == done) return std::nullopt;
  const std::size_t last_pass = total - total / work_.passes;
  ++moves_;
  if (!measured_from_ || (done >= last_pass && measured_from_->done < last_pass)) {
    measured_from_ = {done, now};
    moves_ = 0;
  }
  if (now < next_report_ && done < total) return std::nullopt;
  next_report_ = now + (redrawn_ ? 0.2 : std::min(now - first_->time, 60.0));

  const bool measured = moves_ >= 5 && now - measured_from_->time >= 0.5;
  std::string count = fmt::format("{} of {} {} ({}%)", done, total, work_.noun, 100 * done / total);
  if (!measured && done < total) return count;
  const Mark from = done < total ? *measured_from_ : *first_;
  const double rate = static_cast<double>(done - from.done) / std::max(now - from.time, 1e-6);
  const std::string left = duration_text(static_cast<double>(total - done) / rate);
  return fmt::format("{}, {:.{}f} a second{}", count, rate, rate < 10 ? 1 : 0,
                     done >= last_pass ? ", " + left + " left" : "");
}

}  // namespace gpcycle
