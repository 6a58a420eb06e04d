#pragma once

#include "cluster/progress_line.hpp"
#include "study/benchmark.hpp"
#include "study/task.hpp"

namespace gpcycle {

/// A task is one repeat (`first`) of one function (`kind`). It returns each method's predictions.
Executor benchmark_executor(const benchmark::Settings& settings);

class BenchmarkDealer final : public Dealer {
 public:
  BenchmarkDealer(std::size_t repeats, bool quiet);

  std::optional<Task> next(int workers) override;
  void accept(const Task& result) override;

  benchmark::Outcome outcome;

 private:
  std::size_t total_;
  std::size_t dealt_ = 0, done_ = 0;
  ProgressLine progress_;
};

}  // namespace gpcycle
