#pragma once

#include <mutex>
#include <optional>

namespace gpcycle {

/// Built by the first thread to ask, while the others wait.
template <typename T>
class Lazy {
 public:
  template <typename Build>
  const T& get(Build build) {
    const std::scoped_lock lock(mutex_);
    if (!value_) value_.emplace(build());
    return *value_;
  }

 private:
  std::mutex mutex_;
  std::optional<T> value_;
};

}  // namespace gpcycle
