#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace gpcycle {

class Evidence;
struct Mixture;

// A p-value is the chance of so large a Bayes factor under a background with no rhythm. Series y
// are drawn in turn from the evidence's two mixtures, with densities f₀ and f₁, and
//
//   P(B ≥ b | background) ≈ Σ w(y) [B(y) ≥ b] / Σ w(y),    w = f_background / ((f₀ + f₁) / 2).
//
// Half of the draws hold a rhythm, so the estimate reaches far below 1 / draws.

/// A byte for each sample of a design: 1 where a series has a value, and 0 where it has a gap.
using GapPattern = std::string;

/// Calibration is done in blocks of this many draws, which can run anywhere and in any order.
constexpr int block_draws = 500;

/// One block, for series whose gaps follow these patterns in equal shares. `stream` tells the
/// block from all others. For each draw: its log Bayes factor, then its log w for each background.
std::vector<float> calibrate_block(const Evidence& evidence, std::span<const GapPattern> patterns,
                                   std::uint64_t seed, std::uint64_t stream);

/// Turns Bayes factors into p-values.
class NullTail {
 public:
  /// `records` holds that many blocks, end to end. The null is white noise or, given a mixture,
  /// whichever of its backgrounds gives the largest p-value. That is for the Bayes factor against
  /// their `proposal` mixture: one that ignored a background would have no power against it.
  NullTail(std::span<const float> records, int blocks, const Mixture* strict = nullptr);

  [[nodiscard]] double p_value(double log_bayes_factor) const;

 private:
  std::vector<float> thresholds_;  ///< descending
  std::vector<double> chances_;    ///< of reaching each threshold
};

}  // namespace gpcycle
