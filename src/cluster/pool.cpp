#include "cluster/pool.hpp"

#include <sched.h>

#include <utility>

namespace gpcycle {

Pool::Pool(int threads, Executor executor) : executor_(std::move(executor)) {
  for (int i = 0; i < threads; ++i) {
    threads_.emplace_back([this](const std::stop_token& stop) { work(stop); });
  }
}

Pool::~Pool() { drop_waiting(); }

void Pool::submit(Task task) {
  ++load_;
  const std::scoped_lock lock(mutex_);
  waiting_.push_back(std::move(task));
  submitted_.notify_one();
}

void Pool::drop_waiting() {
  const std::scoped_lock lock(mutex_);
  load_ -= waiting_.size();
  waiting_.clear();
}

std::vector<Task> Pool::collect(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  completed_.wait_for(lock, patience, [this] { return !finished_.empty() || failure_; });
  if (failure_) std::rethrow_exception(failure_);
  load_ -= finished_.size();
  return std::exchange(finished_, {});
}

void Pool::work(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (submitted_.wait(lock, stop, [this] { return !waiting_.empty(); })) {
    Task task = std::move(waiting_.front());
    waiting_.pop_front();
    lock.unlock();
    try {
      const auto start = std::chrono::steady_clock::now();
      task.bytes = executor_(task);
      task.seconds =
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      lock.lock();
      finished_.push_back(std::move(task));
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      failure_ = std::current_exception();
    }
    completed_.notify_one();
  }
}

int available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

}  // namespace gpcycle
