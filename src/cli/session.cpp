#include "cli/session.hpp"

#include "base/errors.hpp"
#include "cli/common.hpp"
#include "cluster/signals.hpp"
#include "io/formats/store.hpp"
#include "io/system/inputs.hpp"
#include "io/system/usage.hpp"
#include "simd/isa.hpp"

namespace gpcycle {
namespace {

bool in_memory(const Dataset& dataset) { return dynamic_cast<const Table*>(&dataset) != nullptr; }

}  // namespace

Session::Session(const RunOptions& options, const Command& command, Master& master)
    : directory(options.output),
      journal_path(directory / "journal.bin"),
      options_(options),
      command_(command),
      master_(master) {}

int Session::operator()(const std::function<int()>& steps) {
  // Even the shortest limit leaves a second for reading, so that a small job makes headway.
  process_stop().request_after(std::max(options_.max_seconds, 1.0));
  stoppable_.emplace(process_stop());
  try {
    simd::use_instruction_set(options_.instruction_set);
    return steps();
  } catch (const Cancelled&) {
    tell("stopped", {"No gene was dealt yet. Run the same command again to resume."});
    return exit_status::resumable;
  }
}

void Session::claim_directory(const Dataset& dataset) {
  protect_inputs(journal_path);
  if (in_memory(dataset)) protect_inputs(directory / "input.h5");
  prepare_directory(directory);
  lock_.emplace(directory);
}

std::string Session::tell_reading(const std::string& name, const Dataset& dataset,
                                  std::size_t missing_cells,
                                  std::initializer_list<const std::vector<std::string>*> notes) {
  std::string reading = describe(dataset.catalogue, missing_cells);
  fmt::print("Read {}: {}.\n", name, reading);
  std::fflush(stdout);
  tell("note", dataset.catalogue.notes);
  for (const auto* more : notes) tell("note", *more);
  return reading;
}

void Session::announce(const std::string& job, std::unique_ptr<Dataset>& dataset) {
  threads = threads_to_use(options_.core.threads);
  master_.announce(job, threads);
  if (!in_memory(*dataset)) return;
  const fs::path path = directory / "input.h5";
  write_store(path, *dataset);
  Catalogue catalogue = std::move(dataset->catalogue);
  dataset.reset();
  dataset = std::make_unique<Store>(hdf5::Group::open(path), std::move(catalogue));
}

bool Session::deal(const Executor& executor, Scheduler& scheduler, std::size_t genes,
                   RunJournal& journal, ProgressLine& progress) {
  lap("read");
  stoppable_.reset();  // from here on, a stop keeps the work that is finished
  const std::size_t resumed_genes = scheduler.genes_done();
  scheduler.keep = [this, &journal, since_verified = Stopwatch()](const Task& task) mutable {
    if (since_verified.seconds() > 1) {
      lock_.value().verify();
      since_verified = {};
    }
    journal.keep(task);
  };
  scheduler.should_stop = [this] { return clock_.seconds() > options_.max_seconds; };
  master_.deal(executor, scheduler);
  if (!scheduler.complete()) journal.sync();
  lap("compute");
  timings["master_handling"] = master_.handling_seconds();
  execution = {{"ranks", master_.ranks()},
               {"threads", threads},
               {"isa", simd::active_instruction_set()},
               {"resumed_genes", resumed_genes},
               {"chunks", scheduler.tasks}};
  progress.end_line();
  if (scheduler.complete()) return true;
  tell("stopped",
       {fmt::format("{} of {} are done and kept. Run the same command again{} to resume.",
                    scheduler.genes_done(), counted(genes, "gene"),
                    options_.restart ? ", without --restart," : "")});
  return false;
}

Hands Session::hands() {
  return [this](const Executor& executor, Dealer& dealer) { master_.delegate(executor, dealer); };
}

void Session::lap(const char* stage) {
  const double now = clock_.seconds();
  timings[stage] = now - std::exchange(last_lap_, now);
}

Json Session::completed(Json summary, const Json& settled) {
  lock_.value().verify();
  Json& settings = summary["settings"];
  for (const auto& [name, text] : command_.values()) {
    const Json typed = Json::parse(text, nullptr, false);
    settings[name] = text.empty()                              ? Json()
                     : typed.is_number() || typed.is_boolean() ? typed
                                                               : Json(text);
  }
  settings.update(settled);
  execution["peak_memory_mb"] = megabytes_at_peak();
  timings["total"] = clock_.seconds();
  summary["execution"] = execution;
  summary["timings"] = timings;
  return summary;
}

void Session::tell_end(const std::string& findings) const {
  fmt::print("{}\nResults are in {}. It took {:.1f} s on {} of {}, and {:.0f} MB.\n", findings,
             directory.string(), clock_.seconds(), counted(master_.ranks(), "rank"),
             counted(threads, "thread"), megabytes_at_peak());
}

}  // namespace gpcycle
