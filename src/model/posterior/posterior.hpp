#pragma once

#include <memory>

#include "model/core/covariance.hpp"
#include "model/estimates.hpp"
#include "simd/scratch.hpp"

namespace gpcycle {

/// The process given the data, on a grid of times inside the model's domain. The aperiodic part
/// includes the level and slope, if the model has them. Noise is not part of any variance.
class Posterior {
 public:
  Posterior() = default;
  Posterior(const Posterior&) = delete;
  Posterior& operator=(const Posterior&) = delete;
  virtual ~Posterior() = default;

  struct Marginals {
    Vector mean, variance;
  };
  [[nodiscard]] virtual Marginals marginals(Part part) const = 0;
  /// Of the sum of the parts.
  [[nodiscard]] virtual Marginals whole() const = 0;

  /// A part without prior variance is exactly zero, and costs nothing.
  [[nodiscard]] virtual bool has(Part part) const = 0;
  [[nodiscard]] virtual Vector mean(Part part) const = 0;
  /// The covariance of the parts that are present, one after the other. Only its upper triangle
  /// is meaningful.
  [[nodiscard]] virtual Matrix joint_covariance() const = 0;
};

/// By whichever algebra suits the length of the series.
std::unique_ptr<Posterior> posterior_of(const Model& model, const Series& series,
                                        const Parameters& parameters, Times grid);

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
