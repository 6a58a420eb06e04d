#include "study/comparison/scheduler.hpp"

#include "study/comparison/calls.hpp"
#include "study/comparison/comparer.hpp"
#include "study/warnings.hpp"

namespace gpcycle {

static_assert(sizeof(ComparedGene) == 13 * sizeof(double) &&
                  sizeof(ConditionRhythm) == 23 * sizeof(double) &&
                  sizeof(PairChange) == 19 * sizeof(double),
              "a change to what journals hold needs a new version");

Executor comparison_executor(const ComparisonSettings& settings) {
  return [comparer = std::make_shared<const Comparer>(settings)](const Task& task) {
    const auto values = from_bytes<double>(task.bytes);
    const std::size_t samples = comparer->settings.times.size();
    const auto count = static_cast<std::size_t>(comparer->layout.count);
    std::vector<ComparedGene> genes(task.count);
    std::vector<ConditionRhythm> rhythms(task.count * count);
    std::vector<PairChange> pairs(task.count * (count - 1));
    for (std::size_t i = 0; i < genes.size(); ++i) {
      stop_if_cancelled();
      genes[i] = comparer->compare(std::span(values).subspan(i * samples, samples),
                                   std::span(rhythms).subspan(i * count, count),
                                   std::span(pairs).subspan(i * (count - 1), count - 1));
    }
    return to_bytes(genes) + to_bytes(rhythms) + to_bytes(pairs);
  };
}

ComparisonScheduler::ComparisonScheduler(const GeneSource& source, const ComparisonPlan& plan,
                                         const ComparisonSurvey& survey, Progress& progress)
    : source_(source),
      survey_(survey),
      progress_(progress),
      sweep_(static_cast<std::uint32_t>(Work::compare), source.genes()),
      results_{plan.common.samples, plan.common.time_unit, plan.common.settings.bounds.period,
               survey.checks, plan.conditions} {
  results_.genes.resize(source.genes());
  results_.rhythms.resize(source.genes() * plan.conditions.size());
  results_.pairs.resize(source.genes() * (plan.conditions.size() - 1));
  results_.fdr = plan.common.options.call.fdr.value_or(usual_level);
  results_.notes = plan.common.notes;
  results_.notes.insert(results_.notes.end(), survey.notes.begin(), survey.notes.end());
  warn(plan.warnings);
  warn(survey.warnings);
}

void ComparisonScheduler::warn(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) progress_.warn(results_.warnings.emplace_back(text));
}

void ComparisonScheduler::restore(std::uint32_t kind, std::uint64_t first, std::size_t count,
                                  std::string_view bytes) {
  if (static_cast<Work>(kind) != Work::compare) return;
  const std::size_t each = results_.conditions.size();
  bytes = store_results(first, count, bytes, results_.genes);
  bytes = store_results(first * each, count * each, bytes, results_.rhythms);
  store_results(first * (each - 1), count * (each - 1), bytes, results_.pairs);
  sweep_.mark_done(first, count);
}

void ComparisonScheduler::accept(const Task& result) {
  if (keep) keep(result);
  restore(result.kind, result.first, result.count, result.bytes);
  seconds += result.seconds;
  ++tasks;
  sweep_.time(result.seconds,
              std::ranges::count_if(std::span(results_.genes).subspan(result.first, result.count),
                                    &ComparedGene::fitted));
}

bool ComparisonScheduler::tick() {
  progress_.update(sweep_.finished(), genes());
  return should_stop && should_stop();
}

Comparison ComparisonScheduler::conclude() {
  std::map<std::string_view, std::size_t> unfitted;
  for (const ComparedGene& gene : results_.genes) {
    if (!gene.fitted()) ++unfitted[name_of(gene.status)];
  }
  warn(status_warnings(std::move(unfitted), genes(), "half as many samples as a condition has"));
  const auto& prior = survey_.settings.context.variance;
  call_differences(results_, prior && prior->means.size() > 1);
  return std::move(results_);
}

}  // namespace gpcycle
