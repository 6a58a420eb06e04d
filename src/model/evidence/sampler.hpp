#pragma once

#include "base/random.hpp"
#include "model/evidence/evidence.hpp"

namespace gpcycle {

/// Draws series from an evidence's mixture, with or without a rhythm. The evidence must outlive it.
class MixtureSampler {
 public:
  explicit MixtureSampler(const Evidence& evidence);

  /// One value for each sample of the design.
  void draw(bool rhythmic, Random& random, std::span<double> values) const;
  /// What the evidence's contrasts would leave of such a series, at a cost that does not grow with
  /// the samples.
  [[nodiscard]] Reduced draw_reduced(bool rhythmic, Random& random) const;

 private:
  /// All of a series but its white noise, in the coordinates in which it is scored.
  struct Signal {
    Vector values;
    double noise;  ///< the SD of that noise
  };
  [[nodiscard]] Signal draw_signal(bool rhythmic, Random& random) const;

  const Evidence& evidence_;
  std::vector<Matrix> smooth_factors_;
};

}  // namespace gpcycle
