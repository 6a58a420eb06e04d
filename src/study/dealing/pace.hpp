#pragma once

#include <optional>
#include <string>

#include "base/stopwatch.hpp"

namespace gpcycle {

/// Words for the rate of some work and the time left. Set-up and calibration come first and are not
/// counted, so the rate is measured from when the count first moves, and no time is given before
/// there is a fair measure of it.
class Pace {
 public:
  /// The work is `passes` over the same items, each at a rate of its own. Only in the last can the
  /// time left be told.
  struct Work {
    Work(const char* items, int count = 1) : noun(items), passes(count) {}
    std::string noun;
    int passes;
  };
  static Work of_genes(bool with_arser) { return with_arser ? Work("fits", 2) : "genes"; }

  /// Lines come five times a second if each replaces the last, and grow rarer if not.
  Pace(Work work, bool redrawn);

  /// A line, if one is due, `now` seconds after some fixed moment. One always is when the work is
  /// done.
  std::optional<std::string> update(std::size_t done, std::size_t total, double now);
  std::optional<std::string> update(std::size_t done, std::size_t total) {
    return update(done, total, clock_.seconds());
  }

 private:
  struct Mark {
    std::size_t done;
    double time;
  };
  Work work_;
  bool redrawn_;
  Stopwatch clock_;
  std::optional<Mark> first_, measured_from_;
  std::size_t seen_ = 0;
  int moves_ = 0;  ///< since measured_from_
  double next_report_ = 0;
};

}  // namespace gpcycle
