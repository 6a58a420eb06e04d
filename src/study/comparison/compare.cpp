#include "study/compare.hpp"

#include "study/comparison/scheduler.hpp"
#include "study/matrix_source.hpp"
#include "study/pool.hpp"

namespace gpcycle {

Comparison compare(const Matrix& values, const SampleTable& samples, const Options& options,
                   Progress& progress, const Cancellation& cancellation) {
  const CancellationScope scope(cancellation);
  const MatrixSource source(values, samples);
  Options settled = options;
  const SampleTable::Column* column = samples.find(options.condition);
  if (settled.control.empty() && column != nullptr && !column->cells.empty())
    settled.control = column->cells.front();
  const ComparisonPlan plan(source.table(), settled);
  const ComparisonSurvey survey(source, plan);

  ComparisonScheduler scheduler(source, plan, survey, progress);
  scheduler.should_stop = [&] { return cancellation.requested(); };
  deal_to_threads(comparison_executor(survey.settings), scheduler,
                  options.threads.value_or(available_cores()));
  if (!scheduler.complete()) throw Cancelled();
  return scheduler.conclude();
}

Comparison compare(const Matrix& values, const SampleTable& samples, const Options& options) {
  Progress silent;
  return compare(values, samples, options, silent, Cancellation());
}

}  // namespace gpcycle
