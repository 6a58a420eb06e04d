#include "study/analyse.hpp"

#include "study/matrix_source.hpp"
#include "study/pool.hpp"
#include "study/run_scheduler.hpp"

namespace gpcycle {
Results analyse(const Matrix& values, const SampleTable& samples, const Options& options,
                Progress& progress, const Cancellation& cancellation) {
  const CancellationScope scope(cancellation);
  const MatrixSource source(values, samples);
  const Plan plan(source.table(), options);
  const Survey survey(source, plan);

  RunScheduler scheduler(source, plan, survey, progress);
  finish_on_threads(genome_executor({plan.samples.times, survey.settings, false}), scheduler,
                    options.threads, cancellation);
  return scheduler.conclude();
}

Results analyse(const Matrix& values, const SampleTable& samples, const Options& options) {
  Progress silent;
  return analyse(values, samples, options, silent, Cancellation());
}

}  // namespace gpcycle
