#pragma once

#include <memory>

#include "model/core/covariance.hpp"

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

}  // namespace gpcycle
