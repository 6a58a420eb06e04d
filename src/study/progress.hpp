#pragma once

#include <cstddef>
#include <string>

namespace gpcycle {

/// Hears how an analysis is going, always on the thread that called it. As it is, it does nothing.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  virtual ~Progress() = default;

  /// Called about twenty times a second while genes are dealt, whether or not `done` has changed,
  /// so it is a place to look for an interrupt. A gene counts twice if ARSER runs too.
  virtual void update(std::size_t /*done*/, std::size_t /*total*/) {}
  /// Each of the results' warnings, as soon as it is known.
  virtual void warn(const std::string& /*text*/) {}
};

}  // namespace gpcycle
