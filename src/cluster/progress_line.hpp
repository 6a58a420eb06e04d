#pragma once

#include <optional>

#include "base/stopwatch.hpp"
#include "study/progress.hpp"

namespace gpcycle {

/// Reports the rate and the time left on standard error: on one line of a terminal, or as lines
/// that grow rarer in a log. The rate is counted from the first update.
class ProgressLine final : public Progress {
 public:
  ProgressLine(std::string noun, bool quiet);
  ~ProgressLine() override { end_line(); }

  void update(std::size_t done, std::size_t total) override;
  void warn(const std::string& text) override;
  /// Call it before printing anything else.
  void end_line();

 private:
  std::string noun_;
  bool quiet_, terminal_;
  std::optional<std::size_t> first_;
  std::size_t reported_ = 0;
  Stopwatch clock_;
  double next_report_;
  bool line_open_ = false;
};

}  // namespace gpcycle
