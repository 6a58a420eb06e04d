#pragma once

#include <atomic>
#include <exception>
#include <limits>

namespace gpcycle {

/// Thrown by work that was asked to stop.
struct Cancelled : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

/// A request to stop, which any thread may make while others work.
class Cancellation {
 public:
  /// Safe in a signal handler.
  void request() noexcept { requested_ = true; }
  /// Makes the request by itself once this long has passed. A later call replaces an earlier one.
  void request_after(double seconds) noexcept;
  [[nodiscard]] bool requested() const noexcept;

 private:
  std::atomic<bool> requested_{false};
  std::atomic<double> deadline_{std::numeric_limits<double>::infinity()};
};

/// While it lives, stop_if_cancelled() on this thread answers to the cancellation. Long loops can
/// then be stopped without every function between them and the caller having to pass it on.
class CancellationScope {
 public:
  explicit CancellationScope(const Cancellation& cancellation);
  ~CancellationScope();
  CancellationScope(const CancellationScope&) = delete;
  CancellationScope& operator=(const CancellationScope&) = delete;

 private:
  const Cancellation* outer_;
};

/// Throws Cancelled if this thread's scope has been asked to stop. It costs a few nanoseconds.
void stop_if_cancelled();

}  // namespace gpcycle
