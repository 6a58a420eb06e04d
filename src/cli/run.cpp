#include "cli/common.hpp"
#include "cli/run_directory.hpp"
#include "cli/run_input.hpp"
#include "cli/session.hpp"
#include "cli/summary_json.hpp"
#include "cluster/jobs.hpp"
#include "io/system/bytes.hpp"

namespace gpcycle {
namespace {

std::size_t curve_bytes(const RunInput& input) {
  return packed_curves_size(curve_grid(input.plan.design, input.survey.settings).size());
}

// An estimate of all that the run has yet to write.
std::uintmax_t space_needed(const RunOptions& options, const RunInput& input,
                            const fs::path& journal) {
  const std::uintmax_t genes = input.dataset->genes();
  const std::uintmax_t curves = curve_bytes(input);
  const std::uintmax_t store = genes * (60 + input.dataset->samples() * sizeof(double));
  std::uintmax_t work = genes * (sizeof(GeneResult) + curves);
  for (const auto& group : input.survey.gaps.groups()) work += group.blocks * 20'000;
  const std::uintmax_t kept = fs::exists(journal) ? std::min(work, fs::file_size(journal)) : 0;
  const std::uintmax_t page =
      options.no_report ? 0 : std::min<std::uintmax_t>(20'000'000, 2 * genes * curves);
  return 2 * store + genes * 800 + page + work - kept;
}

// The stages of analyse(), with the genes dealt over the ranks and the work journalled.
int run(const RunOptions& options, Session& session) {
  RunInput input(options);
  RunDirectory results(session.directory,
                       {!options.no_report, options.metacycle ? options.input : ""});
  session.claim_directory(*input.dataset);
  const Resumption resumption(session.journal_path, *input.dataset, input.survey.settings,
                              options.instruction_set, options.restart);
  require_space(session.directory, space_needed(options, input, session.journal_path));
  const std::string reading = Session::tell_reading(
      input_name(options.input), *input.dataset, input.survey.missing_cells,
      {&input.plan.notes, &input.survey.notes, &results.notes(), &resumption.notes});

  const GenomeJob job{input.plan.samples.times, input.survey.settings};
  session.announce(describe_job(job, options.instruction_set), input.dataset);
  RunJournal journal(session.journal_path, resumption);
  ProgressLine progress(Pace::of_genes(options.labels == "arser"), options.quiet);
  RunScheduler scheduler(*input.dataset, input.plan, input.survey, progress);
  tell("note", journal.restore(scheduler, scheduler.genes()));
  if (scheduler.dropped_calibrations()) {
    tell("note",
         {"An earlier version of the algorithm calibrated the genes with gaps without regard to "
          "where the gaps are, so their p-values are recomputed."});
  }
  if (!session.deal(genome_executor(job), scheduler, scheduler.genes(), journal, progress))
    return exit_status::resumable;
  session.timings.update({{"setup", scheduler.seconds[Work::set_up]},
                          {"worker_genes", scheduler.seconds[Work::fit]},
                          {"worker_calibration", scheduler.seconds[Work::calibrate]},
                          {"worker_arser", scheduler.seconds[Work::arser]}});
  session.execution["path"] = scheduler.path();

  const FinishedRun finished(scheduler.conclude(std::move(input.supplied_labels)), *input.dataset,
                             input.survey.settings);
  const Summary summary{finished, options.core.call, input_name(options.input), reading};
  session.lap("rank");
  results.write(
      summary,
      [&](std::span<const std::size_t> genes) { return journal.curves(genes, curve_bytes(input)); },
      session.hands(), [&](const char* stage) { session.lap(stage); });
  results.publish(session.completed(to_json(summary), to_json(finished.settings)), finished,
                  options.restart);
  session.tell_end(summary.text());
  return exit_status::done;
}

}  // namespace

void define_run(Command& command) {
  const auto options = std::make_shared<RunOptions>();
  options->declare(command);
  command.action = [options, &command](Master& master) {
    Session session(*options, command, master);
    return session([&] { return run(*options, session); });
  };
}

}  // namespace gpcycle
