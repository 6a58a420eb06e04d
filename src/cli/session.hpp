#pragma once

#include <nlohmann/json.hpp>

#include "base/stopwatch.hpp"
#include "cli/run_options.hpp"
#include "cluster/master.hpp"
#include "cluster/progress_line.hpp"
#include "cluster/run_journal.hpp"
#include "io/formats/columns.hpp"
#include "io/system/directory_lock.hpp"

namespace gpcycle {

/// What `run` and `compare` do alike: hold the directory, deal and journal the genes, stop when
/// asked, and keep the time. Call its steps in this order.
class Session {
 public:
  Session(const RunOptions& options, const Command& command, Master& master);

  /// Runs all the steps, and returns the exit status.
  int operator()(const std::function<int()>& steps);

  /// Locks the directory. Refuses if the journal or the table's store would replace an input.
  void claim_directory(const Dataset& dataset);
  /// Says how the input was read, and returns that.
  static std::string tell_reading(const std::string& name, const Dataset& dataset,
                                  std::size_t missing_cells,
                                  std::initializer_list<const std::vector<std::string>*> notes);
  /// Sets the other ranks going, and moves a table from memory to a store.
  void announce(const std::string& job, std::unique_ptr<Dataset>& dataset);
  /// Returns false, having said so, if it was stopped before the end.
  bool deal(const Executor& executor, Scheduler& scheduler, std::size_t genes, RunJournal& journal,
            ProgressLine& progress);
  /// The ranks or threads that have done the genes, for what follows.
  Hands hands();
  void lap(const char* stage);
  /// The summary with the settings and the figures of this execution, once the directory is found
  /// to be still ours.
  Json completed(Json summary, const Json& settled);
  void tell_end(const std::string& findings) const;

  const fs::path directory, journal_path;
  int threads = 1;
  Json execution, timings;

 private:
  Stopwatch clock_;
  const RunOptions& options_;
  const Command& command_;
  Master& master_;
  std::optional<CancellationScope> stoppable_;
  std::optional<DirectoryLock> lock_;
  double last_lap_ = 0;
};

}  // namespace gpcycle
