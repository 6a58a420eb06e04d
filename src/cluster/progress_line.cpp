#include "cluster/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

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

ProgressLine::ProgressLine(std::string noun, bool quiet)
    : noun_(std::move(noun)),
      quiet_(quiet),
      terminal_(isatty(STDERR_FILENO) != 0),
      next_report_(terminal_ ? 0.2 : 1) {}

void ProgressLine::end_line() {
  if (std::exchange(line_open_, false)) std::fputc('\n', stderr);
}

void ProgressLine::warn(const std::string& text) {
  end_line();
  std::fputs(fmt::format("warning: {}\n", text).c_str(), stderr);
}

void ProgressLine::update(std::size_t done, std::size_t total) {
  if (!first_) {
    first_ = reported_ = done;
    clock_ = {};
  }
  const double elapsed = clock_.seconds();
  if (quiet_ || done == reported_ || (elapsed < next_report_ && done < total)) return;
  reported_ = done;
  next_report_ = elapsed + (terminal_ ? 0.2 : std::min(elapsed, 60.0));
  const double rate = static_cast<double>(done - *first_) / elapsed;
  const std::string line =
      fmt::format("{}{} of {} {} ({}%), {:.{}f} a second, {} left{}", terminal_ ? "\r\033[K" : "",
                  done, total, noun_, 100 * done / total, rate, rate < 10 ? 1 : 0,
                  duration_text(static_cast<double>(total - done) / rate), terminal_ ? "" : "\n");
  std::fputs(line.c_str(), stderr);
  line_open_ = terminal_;
  if (done == total) end_line();
}

}  // namespace gpcycle
