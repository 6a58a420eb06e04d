#include "study/compare.hpp"

#include "study/comparison/scheduler.hpp"
#include "study/matrix_source.hpp"
#include "study/pool.hpp"

namespace gpcycle {

Comparison compare(const Matrix& values, const SampleTable& samples, const Options& options,
                   Progress& progress, const Cancellation& cancellation) {
  const CancellationScope scope(cancellation);
  const MatrixSource source(values, samples);
  const ComparisonPlan plan(source.table(), with_control(options, samples));
  const ComparisonSurvey survey(source, plan);

  ComparisonScheduler scheduler(source, plan, survey, progress);
  finish_on_threads(comparison_executor(survey.settings), scheduler, options.threads, cancellation);
  return scheduler.conclude();
}

Comparison compare(const Matrix& values, const SampleTable& samples, const Options& options) {
  Progress silent;
  return compare(values, samples, options, silent, Cancellation());
}

}  // namespace gpcycle
