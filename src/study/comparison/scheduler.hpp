#pragma once

#include "study/comparison.hpp"
#include "study/comparison/survey.hpp"
#include "study/genome_job.hpp"
#include "study/progress.hpp"
#include "study/sweep.hpp"

namespace gpcycle {

/// The second stage of a comparison: does its tasks, on any thread of any rank.
Executor comparison_executor(const ComparisonSettings& settings);

/// What a comparison has to do and what it has done, as RunScheduler is for a run.
class ComparisonScheduler final : public Scheduler {
 public:
  /// Keeps references to all four.
  ComparisonScheduler(const GeneSource& source, const ComparisonPlan& plan,
                      const ComparisonSurvey& survey, Progress& progress);

  void restore(std::uint32_t kind, std::uint64_t first, std::size_t count,
               std::string_view bytes) override;

  std::optional<Task> next(int workers) override { return sweep_.next(source_, workers); }
  void accept(const Task& result) override;
  bool tick() override;

  [[nodiscard]] bool complete() const override { return sweep_.complete(); }
  [[nodiscard]] std::size_t genes() const { return source_.genes(); }
  [[nodiscard]] std::size_t genes_done() const override { return sweep_.finished(); }

  /// The third stage. Call it once, when complete.
  Comparison conclude();

  double seconds = 0;  ///< that the workers spent

 private:
  void warn(const std::vector<std::string>& texts);

  const GeneSource& source_;
  const ComparisonSurvey& survey_;
  Progress& progress_;
  Sweep sweep_;
  Comparison results_;
};

}  // namespace gpcycle
