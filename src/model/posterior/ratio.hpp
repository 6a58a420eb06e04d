#pragma once

#include "model/estimates.hpp"
#include "model/posterior/posterior.hpp"
#include "simd/scratch.hpp"

namespace gpcycle {

/// The times over which a path's variance is taken: 24 steps to a period across the record, and
/// at most 997 in all, a prime, so that a long record's grid does not lock on to the cycle.
std::vector<double> ratio_grid(Range record, double period);

/// Monte Carlo estimates of the periodicity ratio. Every series meets the same normal draws, and
/// each draw is used with both signs, so that two paths cost one product.
class RatioSampler {
 public:
  RatioSampler(std::size_t grid_size, int draws, std::uint64_t seed);

  [[nodiscard]] Ratio operator()(const Posterior& posterior, double noise_variance) const;

 private:
  Index grid_size_;
  int draws_;
  simd::AlignedVector<float> normals_;  ///< batch × (2 · grid size) × draws in a batch
};

}  // namespace gpcycle
