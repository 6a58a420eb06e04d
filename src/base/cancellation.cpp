#include "base/cancellation.hpp"

#include <chrono>
#include <cmath>
#include <utility>

namespace gpcycle {
namespace {

thread_local const Cancellation* current = nullptr;

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace

void Cancellation::request_after(double seconds) noexcept { deadline_ = now() + seconds; }

bool Cancellation::requested() const noexcept {
  const double deadline = deadline_;
  return requested_ || (deadline < HUGE_VAL && now() >= deadline);
}

CancellationScope::CancellationScope(const Cancellation& cancellation)
    : outer_(std::exchange(current, &cancellation)) {}

CancellationScope::~CancellationScope() { current = outer_; }

void stop_if_cancelled() {
  if (current != nullptr && current->requested()) throw Cancelled();
}

}  // namespace gpcycle
