#pragma once

#include <map>
#include <set>

#include "cluster/genome_job.hpp"
#include "cluster/progress.hpp"
#include "io/formats/journal.hpp"
#include "io/tables/dataset.hpp"

namespace gpcycle {

/// What a run has to do and what it has done. It deals what is missing, in chunks, and journals
/// each result as it comes back.
class RunScheduler final : public Dealer {
 public:
  struct Plan {
    Design evidence_design;
    std::set<int> rungs;  ///< the calibrations that the genes' gaps call for
    bool arser = false;
    bool quiet = false;
    std::function<bool()> out_of_time;
  };

  /// Takes up the work that the journal already holds.
  RunScheduler(const Dataset& dataset, Journal& journal, Plan plan);

  std::optional<Task> next(int workers) override;
  void accept(const Task& result) override;
  bool tick() override;

  [[nodiscard]] bool complete() const;
  [[nodiscard]] std::size_t genes_done() const { return fits_.finished; }
  [[nodiscard]] std::uint64_t damaged_bytes() const { return damaged_bytes_; }

  /// These three are for a complete scheduler.
  [[nodiscard]] Calibration calibration(Null null) const;
  /// The packed curves of these genes, read back from the journal.
  [[nodiscard]] std::vector<std::string> curves(std::span<const std::size_t> wanted) const;
  std::vector<GeneResult> genes;
  std::vector<BaselineResult> arser;

  /// Seconds that the workers spent on each kind of task, and the tasks, since the scheduler
  /// opened.
  std::map<Work, double> seconds;
  std::size_t tasks = 0;

 private:
  /// One kind of work that is done for every gene.
  struct Sweep {
    Work kind;
    std::vector<bool> done;
    std::size_t finished = 0;
    std::size_t cursor = 0;
    double seconds_per_gene = 0;  ///< in the latest chunk; 0 before the first
  };

  std::optional<Task> next_chunk(Sweep& sweep, int workers);
  void record(const Journal::Record& result);

  const Dataset& dataset_;
  Journal& journal_;
  Plan plan_;
  Sweep fits_, arser_fits_;
  std::map<std::uint64_t, std::string> blocks_;  ///< of calibration; empty until done
  std::uint64_t next_block_ = 0;
  std::uint64_t damaged_bytes_ = 0;
  std::optional<Progress> progress_;
};

}  // namespace gpcycle
