#include "base/errors.hpp"
#include "cli/common.hpp"
#include "cli/run_directory.hpp"
#include "cli/session.hpp"
#include "cli/summary_json.hpp"
#include "cluster/jobs.hpp"
#include "io/system/bytes.hpp"
#include "io/tables/gene_lists.hpp"
#include "io/tables/joined.hpp"

namespace gpcycle {
namespace {

struct CompareOptions : RunOptions {
  std::vector<std::string> inputs;
};

std::unique_ptr<Dataset> read_conditions(const CompareOptions& options) {
  TableOptions table = options.for_the_reader();
  SampleOptions& samples = table.samples;
  samples.several_conditions = samples.never_pools = true;
  samples.sheet_lists_others = options.inputs.size() > 1;
  if (options.inputs.size() == 1) return open_dataset(options.inputs.front(), table);
  std::vector<NamedDataset> files;
  for (const std::string& path : options.inputs) files.push_back({path, open_dataset(path, table)});
  return join_conditions(
      files, samples.condition_columns.empty() ? "condition" : samples.condition_columns.front());
}

// The catalogue takes the plan's times, which may have been converted.
ComparisonPlan plan_for(Catalogue& catalogue, const CompareOptions& options) {
  ComparisonPlan plan(catalogue.samples, with_control(options.core, catalogue.listing.table));
  catalogue.samples = plan.common.samples;
  if (!options.annotation.empty())
    read_annotation(options.annotation, options.table.file.encoding, catalogue);
  return plan;
}

int compare_conditions(const CompareOptions& options, Session& session) {
  std::unique_ptr<Dataset> dataset = read_conditions(options);
  const ComparisonPlan plan = plan_for(dataset->catalogue, options);
  const ComparisonSurvey survey(*dataset, plan);
  RunDirectory results(session.directory, {.report = !options.no_report, .comparison = true});
  session.claim_directory(*dataset);
  const Resumption resumption(session.journal_path, *dataset, survey.settings, plan.conditions,
                              options.instruction_set, options.restart);
  const std::size_t genes = dataset->genes();
  require_space(session.directory,
                genes * (2 * dataset->samples() * sizeof(double) + 1500 * plan.conditions.size()));
  std::vector<std::string> names(options.inputs.size());
  std::ranges::transform(options.inputs, names.begin(), input_name);
  const std::string reading = Session::tell_reading(
      fmt::format("{}", fmt::join(names, ", ")), *dataset, survey.missing_cells,
      {&plan.common.notes, &survey.notes, &results.notes(), &resumption.notes});

  session.announce(describe_job(survey.settings, options.instruction_set), dataset);
  RunJournal journal(session.journal_path, resumption);
  ProgressLine progress("genes", options.quiet);
  ComparisonScheduler scheduler(*dataset, plan, survey, progress);
  tell("note", journal.restore(scheduler, genes));
  if (!session.deal(comparison_executor(survey.settings), scheduler, genes, journal, progress))
    return exit_status::resumable;
  session.timings["worker_genes"] = scheduler.seconds;

  const FinishedComparison finished(scheduler.conclude(), *dataset, survey.settings);
  const ComparisonSummary summary{finished, names, reading};
  session.lap("rank");
  results.write(summary, session.hands(), [&](const char* stage) { session.lap(stage); });
  Json settled = to_json(survey.settings);
  settled["control"] = plan.conditions.front();
  results.publish(session.completed(to_json(summary), settled), finished, options.restart);
  session.tell_end(summary.text());
  return exit_status::done;
}

}  // namespace

void define_compare(Command& command) {
  const auto options = std::make_shared<CompareOptions>();
  command.arguments("input", options->inputs,
                    "Table or store of all the conditions, or one file for each");
  command.output("DIR", options->output, "Directory for the results");
  command.group("Comparing");
  command.list("condition", "COLUMN", options->table.samples.condition_columns,
               "Column of the sample table that holds the conditions (default: whatever varies)");
  declare_comparison(command, options->core);
  options->declare_reading(command);
  command.group("Running");
  options->declare_running(command);
  command.action = [options, &command](Master& master) {
    Session session(*options, command, master);
    return session([&] { return compare_conditions(*options, session); });
  };
}

}  // namespace gpcycle
