#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gpcycle {

/// A piece of work on `count` items from `first` on: its input going out, its output coming back.
struct Task {
  std::uint32_t kind = 0;
  std::uint32_t count = 0;
  std::uint64_t first = 0;
  double seconds = 0;  ///< that it took
  std::string bytes;
};

/// Returns a task's output. Several threads call it at once.
using Executor = std::function<std::string(const Task&)>;

/// The side of a job that hands out its tasks. Only the thread that deals calls it.
class Dealer {
 public:
  Dealer() = default;
  Dealer(const Dealer&) = delete;
  Dealer& operator=(const Dealer&) = delete;
  virtual ~Dealer() = default;

  /// Nothing once all the work is dealt. `workers` counts the threads on all ranks.
  virtual std::optional<Task> next(int workers) = 0;
  virtual void accept(const Task& result) = 0;
  /// Called every few milliseconds. True asks for a clean stop.
  virtual bool tick() { return false; }
};

/// A dealer of genes, whose work can be kept and stopped.
class Scheduler : public Dealer {
 public:
  [[nodiscard]] virtual bool complete() const = 0;
  [[nodiscard]] virtual std::size_t genes_done() const = 0;
  /// Takes up a task that an earlier run finished.
  virtual void restore(std::uint32_t kind, std::uint64_t first, std::size_t count,
                       std::string_view bytes) = 0;

  /// Sees each finished task, to keep it for a later run.
  std::function<void(const Task&)> keep;
  /// Asked every few milliseconds.
  std::function<bool()> should_stop;
  std::size_t tasks = 0;  ///< done, not counting restored ones
};

template <typename T>
std::string to_bytes(const std::vector<T>& items) {
  return {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)};
}

template <typename T>
std::vector<T> from_bytes(std::string_view bytes) {
  std::vector<T> items(bytes.size() / sizeof(T));
  if (!items.empty())
    std::memcpy(static_cast<void*>(items.data()), bytes.data(), items.size() * sizeof(T));
  return items;
}

}  // namespace gpcycle
