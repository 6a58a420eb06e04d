#include "base/errors.hpp"
#include "cli/common.hpp"
#include "cluster/jobs.hpp"
#include "cluster/master.hpp"
#include "cluster/progress_line.hpp"
#include "io/formats/table_writer.hpp"
#include "io/system/files.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

using benchmark::functions;
using benchmark::methods;

struct BenchmarkOptions {
  std::string output = "results/benchmark";
  std::size_t repeats = 50;
  benchmark::Settings settings;
  std::optional<int> threads;
  bool quiet = false;
};

class BenchmarkDealer final : public Dealer {
 public:
  BenchmarkDealer(std::size_t repeats, bool quiet, benchmark::Outcome& outcome)
      : total_(repeats * functions.size()), progress_("series", quiet), outcome_(outcome) {
    progress_.update(0, total_);
    for (auto& row : outcome) {
      for (benchmark::Cell& cell : row) cell.errors.resize(repeats);
    }
  }

  std::optional<Task> next(int /*workers*/) override {
    if (dealt_ == total_) return std::nullopt;
    const std::size_t index = dealt_++;
    return Task{static_cast<std::uint32_t>(index % functions.size()), 1, index / functions.size()};
  }

  void accept(const Task& result) override {
    const std::size_t size = result.bytes.size() / methods.size();
    for (std::size_t method = 0; method < methods.size(); ++method) {
      const auto predictions = from_bytes<double>(result.bytes.substr(method * size, size));
      benchmark::Cell& cell = outcome_.at(result.kind)[method];
      cell.errors.at(result.first) = benchmark::rmse(result.kind, predictions);
      if (result.first == 0) cell.first_fit = predictions;
    }
    progress_.update(++done_, total_);
  }

 private:
  std::size_t total_, dealt_ = 0, done_ = 0;
  ProgressLine progress_;
  benchmark::Outcome& outcome_;
};

void print_errors(const benchmark::Outcome& outcome, std::size_t repeats) {
  fmt::print("RMSE on simulated data: mean (SD) of {} repeats\n{:<10}{:>13}\n", repeats, "function",
             fmt::join(methods, ""));
  std::array<double, methods.size()> means{};
  for (std::size_t function = 0; function < functions.size(); ++function) {
    fmt::print("{:<10}", functions[function]);
    for (std::size_t method = 0; method < methods.size(); ++method) {
      const benchmark::Cell& cell = outcome[function][method];
      fmt::print("{:>6.2f} ({:.2f})", cell.mean(), cell.sd());
      means[method] += cell.mean() / functions.size();
    }
    fmt::print("\n");
  }
  fmt::print("{:<10}{:>6.2f}\n", "mean", fmt::join(means, "       "));
}

int run_benchmark(const BenchmarkOptions& options, Master& master) {
  const fs::path directory = options.output;
  for (const char* name : {"rmse.tsv", "fits.svg"}) protect_inputs(directory / name);
  prepare_directory(directory);
  master.announce(describe_job(options.settings), threads_to_use(options.threads));
  benchmark::Outcome outcome;
  BenchmarkDealer dealer(options.repeats, options.quiet, outcome);
  master.deal(benchmark_executor(options.settings), dealer);
  const auto cell = [&](std::size_t i) -> const benchmark::Cell& {
    return outcome[i / methods.size()][i % methods.size()];
  };
  write_table(directory / "rmse.tsv",
              {{"function", {}, [](std::size_t i) { return functions[i / methods.size()]; }},
               {"method", {}, [](std::size_t i) { return methods[i % methods.size()]; }},
               {"mean", [&](std::size_t i) { return cell(i).mean(); }},
               {"sd", [&](std::size_t i) { return cell(i).sd(); }}},
              functions.size() * methods.size());
  write_whole_file(directory / "fits.svg", draw_benchmark(outcome, options.settings.seed));
  print_errors(outcome, options.repeats);
  fmt::print("The table and the plot of the fits are in {}.\n", options.output);
  return exit_status::done;
}

}  // namespace

void define_benchmark(Command& command) {
  const auto options = std::make_shared<BenchmarkOptions>();
  command.output("DIR", options->output, "Directory for rmse.tsv and fits.svg");
  command.number("repeats", options->repeats, {2, 100'000}, "Noisy copies of each function");
  command.number("random-starts", options->settings.random_starts, {0, 1000},
                 "Fit the processes from N random starts instead of screened ones");
  add_seed_option(command, options->settings.seed);
  add_threads_option(command, options->threads);
  command.flag("quiet", options->quiet, "Do not show progress");
  command.action = [options](Master& master) { return run_benchmark(*options, master); };
}

}  // namespace gpcycle
