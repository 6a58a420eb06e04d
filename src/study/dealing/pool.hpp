#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

#include "base/cancellation.hpp"
#include "study/dealing/task.hpp"

namespace gpcycle {

/// The threads that compute in one process. Its methods are for the thread that made it.
class Pool {
 public:
  Pool(int threads, Executor executor);
  /// Abandons the tasks that are running.
  ~Pool();
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;

  void submit(Task task);
  /// Forgets the tasks that have not started, and gives the others a second to finish.
  void wind_down();
  /// The finished tasks, after waiting up to `patience` for one. Rethrows a task's exception.
  std::vector<Task> collect(std::chrono::microseconds patience);
  /// Tasks submitted, and neither collected nor abandoned.
  [[nodiscard]] std::size_t load() const { return load_; }

 private:
  void work();
  void close();

  Executor executor_;
  Cancellation abandon_;
  bool winding_down_ = false;
  std::size_t load_ = 0;
  std::vector<std::thread> threads_;

  std::mutex mutex_;  ///< guards all that follows
  std::condition_variable submitted_, completed_;
  std::deque<Task> waiting_;
  std::vector<Task> finished_;
  std::size_t abandoned_ = 0;
  std::exception_ptr failure_;
  bool closing_ = false;
};

/// Does all of a dealer's tasks on this thread.
void do_in_turn(const Executor& executor, Dealer& dealer);

/// Deals tasks to this many threads until all are back, or the dealer asks to stop.
void deal_to_threads(const Executor& executor, Dealer& dealer, int threads);

/// The cores that this process may run on.
int available_cores();

}  // namespace gpcycle
