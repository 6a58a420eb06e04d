#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/stopwatch.hpp"
#include "cli/common.hpp"
#include "cli/run_input.hpp"
#include "cluster/jobs.hpp"
#include "cluster/master.hpp"
#include "cluster/progress_line.hpp"
#include "cluster/run_journal.hpp"
#include "cluster/signals.hpp"
#include "io/system/bytes.hpp"
#include "io/system/directory_lock.hpp"
#include "io/system/inputs.hpp"
#include "io/system/usage.hpp"
#include "report/run_directory.hpp"
#include "simd/isa.hpp"

namespace gpcycle {
namespace {

// An estimate of all that the run has yet to write.
std::uintmax_t space_needed(const RunOptions& options, const RunInput& input,
                            const fs::path& journal) {
  const std::uintmax_t genes = input.dataset->genes();
  const std::uintmax_t curves =
      packed_curves_size(curve_grid(input.plan.design, input.survey.settings).size());
  const std::uintmax_t store = genes * (60 + input.dataset->samples() * sizeof(double));
  std::uintmax_t work = genes * (sizeof(GeneResult) + curves);
  for (const auto& group : input.survey.gaps.groups()) work += group.blocks * 20'000;
  const std::uintmax_t kept = fs::exists(journal) ? std::min(work, fs::file_size(journal)) : 0;
  const std::uintmax_t page =
      options.no_report ? 0 : std::min<std::uintmax_t>(20'000'000, 2 * genes * curves);
  return 2 * store + genes * 800 + page + work - kept;
}

// The stages of analyse(), with the genes dealt over the ranks and the work journalled.
class Run {
 public:
  Run(const RunOptions& options, const Command& command, Master& master)
      : options_(options),
        command_(command),
        master_(master),
        directory_(options.output),
        journal_path_(directory_ / "journal.bin") {}

  int operator()() {
    // Even the shortest limit leaves a second for reading, so that a small job makes headway.
    process_stop().request_after(std::max(options_.max_seconds, 1.0));
    try {
      return read_and_compute();
    } catch (const Cancelled&) {
      tell("stopped", {"No gene was dealt yet. Run the same command again to resume."});
      return exit_status::resumable;
    }
  }

 private:
  int read_and_compute() {
    std::optional<CancellationScope> stoppable(process_stop());
    simd::use_instruction_set(options_.instruction_set);
    RunInput input(options_);
    RunDirectory results(directory_,
                         {!options_.no_report, options_.metacycle ? options_.input : ""});
    protect_inputs(journal_path_);
    if (input.in_memory()) protect_inputs(directory_ / "input.h5");

    prepare_directory(directory_);
    const DirectoryLock lock(directory_);
    const Resumption resumption(journal_path_, *input.dataset, input.survey.settings,
                                options_.instruction_set, options_.restart);
    require_space(directory_, space_needed(options_, input, journal_path_));
    const std::string reading = describe(input.dataset->catalogue, input.survey.missing_cells);
    fmt::print("Read {}: {}.\n", input_name(options_.input), reading);
    std::fflush(stdout);
    tell("note", input.dataset->catalogue.notes);
    for (const auto* notes : std::initializer_list<const std::vector<std::string>*>{
             &input.plan.notes, &input.survey.notes, &results.notes(), &resumption.notes})
      tell("note", *notes);

    const GenomeJob job{input.plan.samples.times, input.survey.settings};
    threads_ = threads_to_use(options_.core.threads);
    master_.announce(describe_job(job, options_.instruction_set), threads_);
    if (input.in_memory()) input.move_to_store(directory_ / "input.h5");
    RunJournal journal(journal_path_, resumption);
    ProgressLine progress(options_.labels == "arser" ? "fits" : "genes", options_.quiet);
    RunScheduler scheduler(*input.dataset, input.plan, input.survey, progress);
    tell("note", journal.restore(scheduler));
    lap("read");

    stoppable.reset();  // from here on, a stop keeps the work that is finished
    compute(job, scheduler, journal, lock);
    progress.end_line();
    if (!scheduler.complete()) {
      tell("stopped",
           {fmt::format("{} of {} are done and kept. Run the same command again{} to resume.",
                        scheduler.genes_done(), counted(scheduler.genes(), "gene"),
                        options_.restart ? ", without --restart," : "")});
      return exit_status::resumable;
    }

    const FinishedRun finished(scheduler.conclude(std::move(input.supplied_labels)), *input.dataset,
                               input.survey.settings);
    const Summary summary{finished, options_.core.call, input_name(options_.input), reading};
    lap("rank");
    results.write(
        summary, [&](std::span<const std::size_t> genes) { return journal.curves(genes); },
        threads_, [this](const char* stage) { lap(stage); });
    lock.verify();
    results.publish(summary_json(summary), finished, options_.restart);
    fmt::print("{}\nResults are in {}. It took {:.1f} s on {} of {}, and {:.0f} MB.\n",
               summary.text(), directory_.string(), clock_.seconds(),
               counted(master_.ranks(), "rank"), counted(threads_, "thread"), megabytes_at_peak());
    return exit_status::done;
  }

  void compute(const GenomeJob& job, RunScheduler& scheduler, RunJournal& journal,
               const DirectoryLock& lock) {
    const std::size_t resumed_genes = scheduler.genes_done();
    Stopwatch since_verified;
    scheduler.keep = [&](const Task& task) {
      if (since_verified.seconds() > 1) {
        lock.verify();
        since_verified = {};
      }
      journal.keep(task);
    };
    scheduler.should_stop = [this] { return clock_.seconds() > options_.max_seconds; };
    master_.deal(genome_executor(job), scheduler);
    if (!scheduler.complete()) journal.sync();
    lap("compute");
    timings_["master_handling"] = master_.handling_seconds();
    timings_["setup"] = scheduler.seconds[Work::set_up];
    timings_["worker_genes"] = scheduler.seconds[Work::fit];
    timings_["worker_calibration"] = scheduler.seconds[Work::calibrate];
    timings_["worker_arser"] = scheduler.seconds[Work::arser];
    execution_ = {{"ranks", master_.ranks()},
                  {"threads", threads_},
                  {"isa", simd::active_instruction_set()},
                  {"path", scheduler.tabulated() ? "tabulated" : "exact"},
                  {"resumed_genes", resumed_genes},
                  {"chunks", scheduler.tasks}};
  }

  void lap(const char* stage) {
    const double now = clock_.seconds();
    timings_[stage] = now - std::exchange(last_lap_, now);
  }

  Json summary_json(const Summary& summary) {
    Json json = summary.json();
    Json& settings = json["settings"];
    for (const auto& [name, text] : command_.values()) {
      const Json typed = Json::parse(text, nullptr, false);
      settings[name] = text.empty()                              ? Json()
                       : typed.is_number() || typed.is_boolean() ? typed
                                                                 : Json(text);
    }
    settings.update(to_json(summary.results.settings));
    execution_["peak_memory_mb"] = megabytes_at_peak();
    timings_["total"] = clock_.seconds();
    json["execution"] = execution_;
    json["timings"] = timings_;
    return json;
  }

  Stopwatch clock_;
  const RunOptions& options_;
  const Command& command_;
  Master& master_;
  fs::path directory_, journal_path_;
  int threads_ = 1;
  Json execution_, timings_;
  double last_lap_ = 0;
};

}  // namespace

void define_run(Command& command) {
  const auto options = std::make_shared<RunOptions>();
  options->declare(command);
  command.action = [options, &command](Master& master) { return Run(*options, command, master)(); };
}

}  // namespace gpcycle
