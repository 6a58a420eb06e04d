#include "cluster/progress_line.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <utility>

namespace gpcycle {

ProgressLine::ProgressLine(Pace::Work work, bool quiet)
    : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0), pace_(std::move(work), terminal_) {}

void ProgressLine::end_line() {
  if (std::exchange(line_open_, false)) std::fputc('\n', stderr);
}

void ProgressLine::warn(const std::string& text) {
  end_line();
  std::fputs(fmt::format("warning: {}\n", text).c_str(), stderr);
}

void ProgressLine::update(std::size_t done, std::size_t total) {
  const auto line = pace_.update(done, total);
  if (quiet_ || !line) return;
  std::fputs((terminal_ ? "\r\033[K" + *line : *line + "\n").c_str(), stderr);
  line_open_ = terminal_;
  if (done == total) end_line();
}

}  // namespace gpcycle
