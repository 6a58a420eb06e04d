#include <sys/resource.h>

#include <future>
#include <list>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/common.hpp"
#include "cli/run_input.hpp"
#include "cluster/master.hpp"
#include "cluster/run_scheduler.hpp"
#include "io/system/bytes.hpp"
#include "report/page.hpp"
#include "simd/isa.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
namespace {

Reference reference_for(const RunOptions& options, const RunInput& input,
                        const RunScheduler& scheduler) {
  if (input.supplied_labels) return *input.supplied_labels;
  const bool arser = options.labels == "arser";
  Reference reference{.name = arser ? "ARSER" : "COSOPT", .results = scheduler.arser};
  if (!arser) {
    for (const GeneResult& gene : scheduler.genes) reference.results.push_back(gene.cosopt);
  }
  label_by_p_value(reference, arser ? "p-values" : "pMMC-beta", options.labels_top, arser);
  return reference;
}

// As MetaCycle names it, except that the name must not promise a format that the file lacks.
fs::path metacycle_name(const std::string& input) {
  fs::path name = input == "-" ? "stdin" : fs::path(input).filename();
  if (name.extension() == ".gz") name = name.stem();
  if (!is_one_of(name.extension().string(), {".csv", ".txt", ".tsv"}))
    name.replace_extension(".txt");
  return "meta2d_" + name.string();
}

// An estimate of all that the run has yet to write.
std::uintmax_t space_needed(const RunOptions& options, const RunInput& input,
                            const fs::path& journal) {
  const std::uintmax_t genes = input.dataset->genes();
  const std::uintmax_t curves = packed_curves_size(curve_grid(input.design, input.settings).size());
  const std::uintmax_t store = genes * (60 + input.dataset->samples() * sizeof(double));
  const std::uintmax_t work =
      genes * (sizeof(GeneResult) + curves) + input.rungs.size() * 1'500'000;
  const std::uintmax_t kept = fs::exists(journal) ? std::min(work, fs::file_size(journal)) : 0;
  const std::uintmax_t page =
      options.no_report ? 0 : std::min<std::uintmax_t>(20'000'000, 2 * genes * curves);
  return 2 * store + genes * 800 + page + work - kept;
}

double megabytes_at_peak() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

class Run {
 public:
  Run(const RunOptions& options, const Command& command, Master& master)
      : options_(options),
        command_(command),
        master_(master),
        directory_(options.output),
        input_(options) {}

  int operator()() {
    const fs::path journal_path = directory_ / "journal.bin";
    prepare_directory(directory_);
    const DirectoryLock lock(directory_);
    const std::string identity = input_.identity(options_, journal_path);
    require_space(directory_, space_needed(options_, input_, journal_path));
    if (!lock.held())
      input_.warnings.emplace_back(
          "This file system has no locks: do not start two runs on one directory.");
    fmt::print("Read {}: {}.\n", input_name(options_.input), input_.reading);
    std::fflush(stdout);
    tell("note", input_.dataset->catalogue.notes);
    tell("warning", input_.warnings);

    const GenomeJob job{input_.dataset->catalogue.times, input_.settings, options_.instruction_set};
    threads_ = threads_to_use(options_.threads);
    master_.announce(json_text(job.to_json()), threads_);
    input_.move_to_store(directory_ / "input.h5");
    Journal journal(journal_path, identity, options_.restart);
    RunScheduler scheduler(
        *input_.dataset, journal,
        {evidence_design(input_.design, input_.settings), input_.rungs, options_.labels == "arser",
         options_.quiet, [this] { return clock_.seconds() > options_.max_seconds; }});
    lap("read");
    compute(job, scheduler);
    if (!scheduler.complete()) {
      journal.sync();
      tell("stopped",
           {fmt::format("{} of {} are done and kept. Run the same command again{} to resume.",
                        scheduler.genes_done(), counted(input_.dataset->genes(), "gene"),
                        options_.restart ? ", without --restart," : "")});
      return exit_status::resumable;
    }
    conclude(scheduler);
    return exit_status::done;
  }

 private:
  void lap(const char* stage) {
    const double now = clock_.seconds();
    timings_[stage] = now - std::exchange(last_lap_, now);
  }

  void compute(const GenomeJob& job, RunScheduler& scheduler) {
    resumed_genes_ = scheduler.genes_done();
    if (scheduler.damaged_bytes() > 0) {
      tell("note",
           {fmt::format("{} of the journal are damaged; any work lost with them is done again.",
                        counted(scheduler.damaged_bytes(), "byte"))});
    }
    if (resumed_genes_ > 0) {
      tell("note", {fmt::format("Resuming: {} of {} are already fitted.", resumed_genes_,
                                counted(scheduler.genes.size(), "gene"))});
    }
    const GenomeExecutor executor(job);
    tabulated_ = executor.tabulated();
    if (!tabulated_ && !options_.exact) {
      input_.warnings.emplace_back(
          "This design is too large for the kernel table, so genes are fitted on the exact path, "
          "which is far slower. A narrower --period, more ranks or fewer --starts would help.");
      tell("warning", {input_.warnings.back()});
    }
    lap("setup");

    master_.deal(executor, scheduler);
    lap("compute");
    timings_["master_handling"] = master_.handling_seconds();
    timings_["worker_genes"] = scheduler.seconds[Work::fit];
    timings_["worker_calibration"] = scheduler.seconds[Work::calibrate];
    timings_["worker_arser"] = scheduler.seconds[Work::arser];
  }

  // Every file is complete before the first one replaces an earlier result.
  void conclude(const RunScheduler& scheduler) {
    const Reference reference = reference_for(options_, input_, scheduler);
    const Calls calls = call_genes(scheduler.genes, scheduler.calibration(options_.call.null),
                                   reference, options_.call);
    const Results results{*input_.dataset, input_.settings, scheduler.genes,
                          calls,           reference,       input_.time_unit};
    Summary summary{results,
                    options_.call,
                    input_name(options_.input),
                    input_.reading,
                    input_.dataset->catalogue.notes,
                    input_.warnings};
    const auto late_warnings = result_warnings(input_.design, input_.settings, scheduler.genes);
    summary.warnings.insert(summary.warnings.end(), late_warnings.begin(), late_warnings.end());
    lap("rank");

    std::list<PendingFile> files;
    const auto file = [&](const fs::path& name) -> PendingFile& {
      return files.emplace_back(directory_ / name);
    };
    // Formatting the table takes as long as the other files, and needs neither HDF5 nor the values.
    auto table = std::async(threads_ > 1 ? std::launch::async : std::launch::deferred,
                            [&results, &target = file("genes.tsv")] {
                              write_delimited(target, result_columns(results), results.calls.order);
                              target.sync();
                            });
    write_results_h5(file("results.h5"), results);
    if (options_.metacycle) {
      const fs::path name = metacycle_name(options_.input);
      write_delimited(file(name), metacycle_columns(results), first_rows(calls.order.size()),
                      delimiter_for(name));
    }

    lap("write");
    if (!options_.no_report) {
      write_page(file("report.html"), summary,
                 [&](std::span<const std::size_t> genes) { return scheduler.curves(genes); });
    }
    lap("report");
    table.get();
    lap("table");
    file("summary.json").write(json_text(describe(summary, scheduler)) + "\n");
    for (PendingFile& each : files) each.sync();
    for (PendingFile& each : files) each.publish();
    if (options_.no_report)
      fs::remove(directory_ / "report.html");  // it would describe an earlier run

    tell("warning", late_warnings);
    fmt::print("{}\nResults are in {}. It took {:.1f} s on {} of {}, and {:.0f} MB.\n",
               summary.text(), directory_.string(), clock_.seconds(),
               counted(master_.ranks(), "rank"), counted(threads_, "thread"), megabytes_at_peak());
  }

  Json describe(const Summary& summary, const RunScheduler& scheduler) {
    Json json = summary.json();
    Json& settings = json["settings"];
    for (const auto& [name, text] : command_.values()) {
      const Json typed = Json::parse(text, nullptr, false);
      settings[name] = text.empty()                              ? Json()
                       : typed.is_number() || typed.is_boolean() ? typed
                                                                 : Json(text);
    }
    settings.update(to_json(input_.settings));
    json["execution"] = {{"ranks", master_.ranks()},
                         {"threads", threads_},
                         {"isa", simd::active_instruction_set()},
                         {"path", tabulated_ ? "tabulated" : "exact"},
                         {"resumed_genes", resumed_genes_},
                         {"chunks", scheduler.tasks},
                         {"peak_memory_mb", megabytes_at_peak()}};
    timings_["total"] = clock_.seconds();
    json["timings"] = timings_;
    return json;
  }

  Stopwatch clock_;
  const RunOptions& options_;
  const Command& command_;
  Master& master_;
  fs::path directory_;
  RunInput input_;
  int threads_ = 1;
  bool tabulated_ = false;
  std::size_t resumed_genes_ = 0;
  Json timings_;
  double last_lap_ = 0;
};

}  // namespace

void define_run(Command& command) {
  const auto options = std::make_shared<RunOptions>();
  options->declare(command);
  command.action = [options, &command](Master& master) { return Run(*options, command, master)(); };
}

}  // namespace gpcycle
