#include "bindings/common/analyses.hpp"

#include "base/errors.hpp"
#include "bindings/common/curve_records.hpp"
#include "data/sample_columns.hpp"
#include "report/comparison_page.hpp"
#include "report/comparison_plot.hpp"
#include "report/page.hpp"
#include "report/plots.hpp"
#include "simd/isa.hpp"
#include "study/comparison/scheduler.hpp"
#include "study/pool.hpp"
#include "study/run_scheduler.hpp"

namespace gpcycle::bindings {
namespace {

void tell(std::initializer_list<const std::vector<std::string>*> notes,
          const Circumstances& given) {
  for (const auto* some : notes) {
    for (const std::string& note : *some) given.listener.note(note);
  }
  for (const std::string& warning : given.warnings) given.listener.warn(warning);
}

// With every message as the caller has heard it, for the result and the report.
template <typename Concluded>
Concluded as_told(Concluded results, Table& table, const Circumstances& given) {
  results.warnings.insert(results.warnings.begin(), given.warnings.begin(), given.warnings.end());
  for (auto* texts : {&table.catalogue.notes, &results.notes, &results.warnings}) {
    for (std::string& text : *texts) text = given.choices.reworded(text);
  }
  return results;
}

// Unlike samples.tsv, it keeps the caller's numbers as numbers.
DataFrame frame_of_samples(const SampleTable& samples, const Checks& checks) {
  DataFrame frame = frame_of(sample_columns(samples, checks), first_rows(samples.size()));
  for (std::size_t c = 0; c < samples.columns.size(); ++c) {
    FrameColumn& column = frame[2 + c];
    if (samples.columns[c].numeric())
      column = {.name = column.name, .numbers = samples.columns[c].numbers};
  }
  return frame;
}

template <typename AnySummary>
void describe_results(const AnySummary& summary, Outcome& outcome) {
  const auto& results = summary.results;
  outcome.frames["samples"] = frame_of_samples(results.samples, results.checks);
  outcome.texts = {{"reading", summary.reading},
                   {"findings", fmt::format("{}", fmt::join(summary.findings(), "\n"))},
                   {"summary", summary.text()},
                   {"time_unit", results.time_unit},
                   {"time_label", with_unit("Time", results.time_unit)},
                   {"value_label", value_label(results.settings)},
                   {"isa", simd::active_instruction_set()}};
  outcome.frames["period_range"] = {
      {.name = "period", .numbers = {results.period.low, results.period.high}}};
  outcome.lists = {{"notes", results.notes}, {"warnings", results.warnings}};
}

void append_values(const std::vector<double>& values, bool fitted, std::size_t samples,
                   Outcome& outcome) {
  if (fitted) {
    outcome.values.insert(outcome.values.end(), values.begin(), values.end());
  } else {
    outcome.values.insert(outcome.values.end(), samples, no_value);
  }
}

}  // namespace

Outcome detect_in(Table& table, const Circumstances& given) {
  const Options& options = given.choices.core;
  const Plan plan(table.catalogue.samples, options);
  table.catalogue.samples = plan.samples;
  const Survey survey(table, plan);
  tell({&table.catalogue.notes, &plan.notes, &survey.notes}, given);

  Outcome outcome{.grid = curve_grid(plan.design, survey.settings)};
  const std::size_t width = packed_curves_size(outcome.grid.size());
  std::string packed(table.genes() * width, '\0');
  RunScheduler scheduler(table, plan, survey, given.listener);
  scheduler.keep = [&](const Task& task) {
    if (static_cast<Work>(task.kind) != Work::fit) return;
    task.bytes.copy(&packed[task.first * width], task.count * width,
                    curves_start(task.bytes.size(), task.count, width));
  };
  finish_on_threads(genome_executor({plan.samples.times, survey.settings}), scheduler,
                    options.threads, given.cancellation);
  const auto curves_of_gene = [&](std::size_t gene) { return packed.substr(gene * width, width); };

  const FinishedRun finished(as_told(scheduler.conclude(), table, given), table, survey.settings);
  const Summary summary{finished, options.call, given.input,
                        describe(table.catalogue, survey.missing_cells)};
  describe_results(summary, outcome);
  outcome.frames["genes"] = frame_of(finished.columns, finished.calls.order);
  const Preparer prepare(plan.design, survey.settings);
  table.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    append_values(prepare(values).values, finished.genes[gene].fitted(), table.samples(), outcome);
    outcome.records += record_of(finished.genes[gene], curves_of_gene(gene));
  });
  if (given.choices.execution.no_report) return outcome;
  write_page([&](std::string_view text) { outcome.report += text; }, summary,
             [&](std::span<const std::size_t> genes) {
               std::vector<std::string> curves(genes.size());
               std::ranges::transform(genes, curves.begin(), curves_of_gene);
               return curves;
             });
  return outcome;
}

Outcome compare_in(Table& table, const Circumstances& given) {
  const Options options = with_control(given.choices.core, table.catalogue.listing.table);
  const ComparisonPlan plan(table.catalogue.samples, options);
  table.catalogue.samples = plan.common.samples;
  const ComparisonSurvey survey(table, plan);
  tell({&table.catalogue.notes, &plan.common.notes, &survey.notes}, given);

  ComparisonScheduler scheduler(table, plan, survey, given.listener);
  finish_on_threads(comparison_executor(survey.settings), scheduler, options.threads,
                    given.cancellation);

  const FinishedComparison finished(as_told(scheduler.conclude(), table, given), table,
                                    survey.settings);
  const ComparisonSummary summary{
      finished, {given.input}, describe(table.catalogue, survey.missing_cells)};
  const Comparer comparer(survey.settings);
  Outcome outcome{.grid = curve_times(comparer.layout)};
  describe_results(summary, outcome);
  outcome.lists["condition_names"] = finished.conditions;
  for (const ResultTable* each :
       {&finished.gene_table, &finished.condition_table, &finished.pair_table}) {
    outcome.frames[each->name] = frame_of(each->columns, each->rows);
  }
  table.for_each_gene([&](std::size_t gene, std::span<const double> values) {
    const bool fitted = finished.genes[gene].fitted();
    append_values(fitted ? comparer.adjusted(values) : std::vector<double>(), fitted,
                  table.samples(), outcome);
    outcome.records += record_of(finished, gene);
  });
  if (given.choices.execution.no_report) return outcome;
  write_page([&](std::string_view text) { outcome.report += text; }, summary);
  return outcome;
}

Outcome decompose_series(const TimeSeries& series, const Circumstances& given) {
  DecomposedSeries fitted(series, given.choices.series, given.input);
  tell({&series.notes}, given);
  Outcome outcome;
  for (const std::string& warning : fitted.warnings()) {
    given.listener.warn(warning);
    outcome.lists["warnings"].push_back(given.choices.reworded(warning));
  }
  fitted.solve();
  for (const ResultTable& table : fitted.tables())
    outcome.frames[table.name] = frame_of(table.columns, table.rows);
  for (const auto& numbers : {fitted.parameters(), fitted.measures()}) {
    for (const auto& [name, value] : numbers)
      outcome.frames["parameters"].push_back({.name = name, .numbers = {value}});
  }
  outcome.texts = {{"reading", fitted.reading()},
                   {"findings", "Fitted: " + fitted.findings() + "."},
                   {"time_label", series.dated ? "Date" : series.time_title},
                   {"value_label", series.value_title}};
  outcome.lists["notes"] = series.notes;
  return outcome;
}

}  // namespace gpcycle::bindings
