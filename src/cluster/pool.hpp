#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "cluster/task.hpp"

namespace gpcycle {

/// The threads that compute on one rank. Its other methods are for the thread that made it.
class Pool {
 public:
  Pool(int threads, Executor executor);
  ~Pool();
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  void submit(Task task);
  /// Forgets the tasks that have not started.
  void drop_waiting();
  /// The finished tasks, after waiting up to `patience` for one. Rethrows a task's exception.
  std::vector<Task> collect(std::chrono::microseconds patience);
  /// Tasks submitted and not yet collected.
  [[nodiscard]] std::size_t load() const { return load_; }

 private:
  void work(const std::stop_token& stop);

  Executor executor_;
  std::size_t load_ = 0;
  std::mutex mutex_;
  std::condition_variable_any submitted_;
  std::condition_variable completed_;
  std::deque<Task> waiting_;
  std::vector<Task> finished_;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;  // last, so that they end before the rest is destroyed
};

/// The cores that this process may run on.
int available_cores();

}  // namespace gpcycle
