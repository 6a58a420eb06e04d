#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "model/series.hpp"

namespace gpcycle {

class Evidence;

// A p-value is the chance of so large a Bayes factor under a background with no rhythm. It is
// found by importance sampling from the evidence's own two mixtures, which reaches far below
// 1 / draws. Series with gaps are calibrated by their number of gaps, placed at random.

/// The numbers of missing samples whose calibrations bracket `missing`; they are equal if it has
/// its own. Neighbouring rungs differ by at most an eighth of the samples that remain.
std::pair<int, int> calibration_rungs(const Design& design, int missing);

/// Calibration is done in blocks that can run anywhere, in any order. This many make up a rung.
int calibration_blocks(const Design& design, int missing);

/// For each draw of the block: its log Bayes factor, then its log weight under each background.
std::vector<float> calibrate_block(const Evidence& evidence, int missing, int block,
                                   std::uint64_t seed);

enum class Null {
  white,  ///< independent noise
  strict  ///< the largest p-value over all the backgrounds
};

/// Turns Bayes factors into p-values.
class Calibration {
 public:
  Calibration(Design design, Null null) : design_(std::move(design)), null_(null) {}

  /// `blocks` holds all the blocks of one rung, end to end and in order.
  void add_rung(int missing, std::span<const float> blocks);

  [[nodiscard]] double p_value(double log_bayes_factor, int missing) const;

 private:
  struct Tail {
    std::vector<float> thresholds;  ///< descending
    std::vector<double> chances;    ///< of reaching each threshold

    [[nodiscard]] double log_chance(double log_bayes_factor) const;
  };

  Design design_;
  Null null_;
  std::map<int, Tail> tails_;
};

/// A series needs values at this many distinct times.
constexpr int fewest_times = 4;

}  // namespace gpcycle
