#include "cluster/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <utility>

namespace gpcycle {
namespace {

std::string duration_text(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

double thread_seconds() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
}

Progress::Progress(std::string noun, std::size_t done, std::size_t total, bool quiet)
    : noun_(std::move(noun)),
      first_(done),
      total_(total),
      quiet_(quiet || done == total),
      terminal_(isatty(STDERR_FILENO) != 0),
      next_report_(terminal_ ? 0.2 : 1) {}

Progress::~Progress() {
  if (line_open_) std::fputc('\n', stderr);
}

void Progress::update(std::size_t done) {
  const double elapsed = clock_.seconds();
  if (quiet_ || done == first_ || (elapsed < next_report_ && done < total_)) return;
  next_report_ = elapsed + (terminal_ ? 0.2 : std::min(elapsed, 60.0));
  const double rate = static_cast<double>(done - first_) / elapsed;
  const std::string line =
      fmt::format("{}{} of {} {} ({}%), {:.{}f} a second, {} left{}", terminal_ ? "\r\033[K" : "",
                  done, total_, noun_, 100 * done / total_, rate, rate < 10 ? 1 : 0,
                  duration_text(static_cast<double>(total_ - done) / rate), terminal_ ? "" : "\n");
  std::fputs(line.c_str(), stderr);
  line_open_ = terminal_;
  quiet_ = done == total_;
  if (quiet_ && std::exchange(line_open_, false)) std::fputc('\n', stderr);
}

}  // namespace gpcycle
