#include "cluster/jobs.hpp"

namespace gpcycle {

using benchmark::functions;
using benchmark::methods;

Executor benchmark_executor(const benchmark::Settings& settings) {
  return [predict = benchmark::Predictor(settings)](const Task& task) {
    std::string bytes;
    for (std::size_t method = 0; method < methods.size(); ++method) {
      bytes += to_bytes(predict(method, task.kind, task.first));
    }
    return bytes;
  };
}

BenchmarkDealer::BenchmarkDealer(std::size_t repeats, bool quiet)
    : total_(repeats * functions.size()), progress_("series", quiet) {
  progress_.update(0, total_);
  for (auto& row : outcome) {
    for (benchmark::Cell& cell : row) cell.errors.resize(repeats);
  }
}

std::optional<Task> BenchmarkDealer::next(int /*workers*/) {
  if (dealt_ == total_) return std::nullopt;
  const std::size_t index = dealt_++;
  return Task{static_cast<std::uint32_t>(index % functions.size()), 1, index / functions.size()};
}

void BenchmarkDealer::accept(const Task& result) {
  const std::size_t size = result.bytes.size() / methods.size();
  for (std::size_t method = 0; method < methods.size(); ++method) {
    const auto predictions =
        from_bytes<double>(std::string_view(result.bytes).substr(method * size, size));
    benchmark::Cell& cell = outcome.at(result.kind)[method];
    cell.errors.at(result.first) = benchmark::rmse(result.kind, predictions);
    if (result.first == 0) cell.first_fit = predictions;
  }
  progress_.update(++done_, total_);
}

}  // namespace gpcycle
