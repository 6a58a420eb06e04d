#pragma once

#include "study/dealing/pace.hpp"
#include "study/progress.hpp"

namespace gpcycle {

/// Reports the rate and the time left on standard error: on one line of a terminal, or as lines
/// that grow rarer in a log.
class ProgressLine final : public Progress {
 public:
  ProgressLine(Pace::Work work, bool quiet);
  ~ProgressLine() override { end_line(); }

  void update(std::size_t done, std::size_t total) override;
  void warn(const std::string& text) override;
  /// Call it before printing anything else.
  void end_line();

 private:
  bool quiet_, terminal_;
  Pace pace_;
  bool line_open_ = false;
};

}  // namespace gpcycle
