#include "study/analyse.hpp"

#include "base/errors.hpp"
#include "study/pool.hpp"
#include "study/run_scheduler.hpp"

namespace gpcycle {
namespace {

class MatrixSource final : public GeneSource {
 public:
  MatrixSource(const Matrix& values, std::vector<std::size_t> columns)
      : values_(values), columns_(std::move(columns)) {}

  [[nodiscard]] std::size_t genes() const override { return values_.rows(); }
  [[nodiscard]] std::size_t samples() const override { return columns_.size(); }

  void read(std::size_t first, std::span<double> out) const override {
    auto next = out.begin();
    for (auto gene = static_cast<Index>(first); next != out.end(); ++gene) {
      for (const std::size_t column : columns_) {
        const double value = values_(gene, static_cast<Index>(column));
        *next++ = std::isfinite(value) ? value : no_value;
      }
    }
  }

 private:
  const Matrix& values_;
  std::vector<std::size_t> columns_;
};

void require_shape(const Matrix& values, const SampleTable& samples) {
  if (static_cast<std::size_t>(values.cols()) != samples.size()) {
    refuse(
        "the values have {} but the sample table has {}. Put genes in rows, and samples in columns",
        counted(values.cols(), "column"), counted(samples.size(), "time"));
  }
  if (values.rows() == 0 || static_cast<std::size_t>(values.rows()) > limits::genes) {
    refuse("{} genes are outside the limits of 1 and {}", values.rows(), limits::genes);
  }
}

}  // namespace

Results analyse(const Matrix& values, const SampleTable& samples, const Options& options,
                Progress& progress, const Cancellation& cancellation) {
  const CancellationScope scope(cancellation);
  require_shape(values, samples);
  const std::vector<std::size_t> order = samples.time_order();
  const MatrixSource source(values, order);
  const Plan plan(samples.rows(order), options);
  const Survey survey(source, plan);

  RunScheduler scheduler(source, plan, survey, progress);
  scheduler.should_stop = [&] { return cancellation.requested(); };
  deal_to_threads(genome_executor({plan.samples.times, survey.settings, false}), scheduler,
                  options.threads.value_or(available_cores()));
  if (!scheduler.complete()) throw Cancelled();
  return scheduler.conclude();
}

Results analyse(const Matrix& values, const SampleTable& samples, const Options& options) {
  Progress silent;
  return analyse(values, samples, options, silent, Cancellation());
}

}  // namespace gpcycle
