#pragma once

#include <chrono>
#include <string>

namespace gpcycle {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The processor time that the calling thread has used.
double thread_seconds();

/// Reports the rate and the time left on standard error: on one line of a terminal, or as lines
/// that grow rarer in a log.
class Progress {
 public:
  /// `done` items were finished before now.
  Progress(std::string noun, std::size_t done, std::size_t total, bool quiet);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void update(std::size_t done);

 private:
  std::string noun_;
  std::size_t first_, total_;
  bool quiet_, terminal_;
  Stopwatch clock_;
  double next_report_;
  bool line_open_ = false;
};

}  // namespace gpcycle
