#pragma once

#include <memory>

#include "study/analysis.hpp"
#include "study/task.hpp"

namespace gpcycle {

/// The kinds of task in a run. Journals hold these numbers.
enum class Work : std::uint32_t {
  /// In: the genes' values. Out: their GeneResults, then a long record's dampings, then any packed
  /// curves.
  fit = 1,
  /// In: the genes' values. Out: their BaselineResults.
  arser = 2,
  /// Only in journals of format 1: calibration by the number of gaps, which is `first` over 2³².
  calibrate_by_count = 3,
  /// `first` is the block's random stream. In: patterns of gaps, if any. Out: the block's floats.
  calibrate = 4,
  /// Out: one byte, 1 if the fit runs on the kernel table.
  set_up = 5,
  /// In: the genes' values. Out: their ComparedGenes, then ConditionRhythms, then PairChanges.
  compare = 6,
  /// In no journal. In: packed rows of a table of results. Out: their lines of text.
  format = 7
};

/// Where the curves of `count` genes, each of `size` bytes, start in a fit's output that ends at
/// `end`.
constexpr std::uint64_t curves_start(std::uint64_t end, std::size_t count, std::size_t size) {
  return end - count * size;
}

/// All that a worker needs to know of a run.
struct GenomeJob {
  std::vector<double> times;  ///< of the samples
  AnalysisSettings settings;
  bool curves = true;  ///< whether they are kept, for the report
};

/// The second stage of an analysis: does its tasks, on any thread of any rank.
Executor genome_executor(const GenomeJob& job);

}  // namespace gpcycle
