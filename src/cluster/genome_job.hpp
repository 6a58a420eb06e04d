#pragma once

#include <memory>

#include "cluster/task.hpp"
#include "io/formats/settings_json.hpp"
#include "study/analysis.hpp"

namespace gpcycle {

/// The kinds of task in a run. Journals hold these numbers.
enum class Work : std::uint32_t {
  /// In: the genes' values. Out: their GeneResults, then their packed curves.
  fit = 1,
  /// In: the genes' values. Out: their BaselineResults.
  arser = 2,
  /// `first` is the number of gaps times 2³², plus the block. Out: the block's floats.
  calibrate = 3
};

/// All that a worker needs to know of a run.
struct GenomeJob {
  std::vector<double> times;  ///< of the samples
  AnalysisSettings settings;
  std::string instruction_set;

  [[nodiscard]] Json to_json() const;
  static GenomeJob from_json(const Json& json);
};

/// Does a run's tasks on one rank.
class GenomeExecutor {
 public:
  explicit GenomeExecutor(const GenomeJob& job);

  std::string operator()(const Task& task) const;
  [[nodiscard]] bool tabulated() const { return analysis_->tabulated(); }

 private:
  std::shared_ptr<const Analysis> analysis_;
  std::size_t samples_;
  std::size_t curve_bytes_;
};

}  // namespace gpcycle
