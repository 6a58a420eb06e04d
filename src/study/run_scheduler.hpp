#pragma once

#include <map>

#include "study/genome_job.hpp"
#include "study/progress.hpp"
#include "study/results.hpp"
#include "study/survey.hpp"
#include "study/sweep.hpp"

namespace gpcycle {

/// What a run has to do and what it has done. It deals what is missing, in chunks, to threads or
/// to ranks, and makes the results of what comes back.
class RunScheduler final : public Scheduler {
 public:
  /// Keeps references to all four.
  RunScheduler(const GeneSource& source, const Plan& plan, const Survey& survey,
               Progress& progress);

  void restore(std::uint32_t work, std::uint64_t first, std::size_t count,
               std::string_view bytes) override;

  std::optional<Task> next(int workers) override;
  void accept(const Task& result) override;
  bool tick() override;

  [[nodiscard]] bool complete() const override;
  [[nodiscard]] std::size_t genes() const { return source_.genes(); }
  [[nodiscard]] std::size_t genes_done() const override { return fits_.finished(); }
  /// Whether restore() met calibrations that are no longer valid, and have yet to be replaced.
  [[nodiscard]] bool dropped_calibrations() const;
  /// Of the fit: "tabulated", "linear", "exact" or "none".
  [[nodiscard]] std::string_view path() const;

  /// The third stage: p-values and calls. Call it once, when complete. Labels that are supplied
  /// stand in for the baseline's.
  Results conclude(std::optional<Reference> supplied_labels = std::nullopt);

  /// Seconds that the workers spent on each kind of task.
  std::map<Work, double> seconds;

 private:
  struct Block {
    std::size_t group;
    int index;
    std::string records;  ///< empty until done
  };

  std::optional<Task> next_block();
  void warn(const std::vector<std::string>& texts);
  void add_missing_harmonics();
  [[nodiscard]] bool calibrated() const;
  [[nodiscard]] std::vector<double> p_values() const;
  [[nodiscard]] Reference computed_reference() const;

  const GeneSource& source_;
  const Plan& plan_;
  const Survey& survey_;
  Progress& progress_;
  std::vector<std::string> warnings_;

  bool long_record_;
  std::vector<GeneResult> genes_;
  std::vector<Estimate> dampings_;
  std::vector<BaselineResult> arser_;
  Sweep fits_, arser_fits_;
  std::map<std::uint64_t, Block> blocks_;  ///< of calibration, by their random streams
  std::map<std::uint64_t, Block>::const_iterator next_block_;
  std::optional<bool> tabulated_;
  bool dealt_set_up_ = false;
  bool met_old_calibrations_ = false;
};

}  // namespace gpcycle
