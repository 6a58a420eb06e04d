#pragma once

#include <optional>
#include <string>

#include "base/stopwatch.hpp"

namespace gpcycle {

/// Words for the rate of some work and the time left. The rate is counted from the first update.
class Pace {
 public:
  /// Lines come five times a second if each replaces the last, and grow rarer if not.
  Pace(std::string noun, bool redrawn);

  /// A line, if one is due. One always is when the work is done.
  std::optional<std::string> update(std::size_t done, std::size_t total);

 private:
  std::string noun_;
  bool redrawn_;
  std::optional<std::size_t> first_;
  std::size_t reported_ = 0;
  Stopwatch clock_;
  double next_report_;
};

}  // namespace gpcycle
