#pragma once

#include <nlohmann/json.hpp>

#include "base/stopwatch.hpp"
#include "cli/command.hpp"
#include "cli/run_directory.hpp"
#include "cluster/master.hpp"
#include "cluster/progress_line.hpp"
#include "cluster/run_journal.hpp"
#include "io/system/directory_lock.hpp"
#include "options/definitions.hpp"

namespace gpcycle {

/// What `run` and `compare` are told.
struct RunOptions : ExecutionOptions {
  Question question = Question::rhythm;
  std::vector<std::string> inputs;
  std::string output, annotation;
  TableOptions table;
  Options core;
  std::string labels = "cosopt";
  bool metacycle = false;
  double max_seconds = HUGE_VAL;
  bool restart = false;
};

/// The program as the host of an analysis. It holds the directory, deals the genes to the ranks,
/// journals their work, stops when asked, and writes the results.
class Session final : private Host, private GeneSource {
 public:
  Session(const RunOptions& options, const Command& command, Master& master);

  /// Reads the input, analyses it, and returns the exit status.
  int run();

 private:
  // The genes move from memory to a store before they are dealt.
  [[nodiscard]] std::size_t genes() const override { return dataset_->genes(); }
  [[nodiscard]] std::size_t samples() const override { return dataset_->samples(); }
  void read(std::size_t first, std::span<double> values) const override {
    dataset_->read(first, values);
  }

  [[nodiscard]] std::vector<std::size_t> find(const std::string& name) const override {
    return dataset_->find(name);
  }

  void update(std::size_t done, std::size_t total) override { progress_.update(done, total); }
  void warn(const std::string& text) override { progress_.warn(text); }
  void begin(const Analysis& analysis) override;
  void deal(const Analysis& analysis, Scheduler& scheduler) override;

  [[nodiscard]] std::uintmax_t space_needed(const Analysis& analysis,
                                            const Scheduler& scheduler) const;
  void move_to_store();
  void write(const Finished& finished);
  void lap(const char* stage);

  Stopwatch clock_;
  const RunOptions& options_;
  const Command& command_;
  Master& master_;
  const fs::path directory_, journal_path_;
  std::vector<std::string> input_names_;
  ProgressLine progress_;
  std::string stopped_ = "No gene was dealt yet. Run the same command again to resume.";
  std::optional<CancellationScope> stoppable_;
  std::unique_ptr<Dataset> dataset_;
  std::optional<DirectoryLock> lock_;
  std::optional<RunDirectory> files_;
  std::optional<Resumption> resumption_;
  std::optional<RunJournal> journal_;
  int threads_ = 1;
  Json execution_, timings_;
  double last_lap_ = 0;
};

}  // namespace gpcycle
