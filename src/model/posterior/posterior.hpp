#pragma once

#include "model/core/covariance.hpp"

namespace gpcycle {

/// The process given the data, on a grid of times inside the model's domain. The aperiodic part
/// includes the level and slope, if the model has them. Noise is not part of any variance.
class Posterior {
 public:
  Posterior(const Model& model, const Series& series, const Parameters& parameters, Times grid);

  struct Marginals {
    Vector mean, variance;
  };
  [[nodiscard]] Marginals marginals(Part part) const;
  /// Of the sum of the parts.
  [[nodiscard]] Marginals whole() const;

  /// A part without prior variance is exactly zero, and costs nothing.
  [[nodiscard]] bool has(Part part) const { return prior(part).present; }
  [[nodiscard]] Vector mean(Part part) const;
  /// The covariance of the parts that are present, one after the other. Only its upper triangle
  /// is meaningful.
  [[nodiscard]] Matrix joint_covariance() const;

 private:
  /// A part's prior covariance: matern_variance · k + addedᵀ·added − removedᵀ·removed.
  /// The features have a column for each observed time and then for each time of the grid.
  struct Prior {
    bool present = false;
    Matern matern;
    double matern_variance = 0;
    Matrix added, removed;
    Index offset = 0;  ///< of its columns in whitened_
  };

  [[nodiscard]] const Prior& prior(Part part) const { return priors_[static_cast<int>(part)]; }
  [[nodiscard]] Index grid_size() const { return std::ssize(times_) - observed_; }
  [[nodiscard]] Vector prior_variance(Part part) const;
  [[nodiscard]] Matrix explained(Part part) const;

  Index observed_ = 0;
  std::vector<double> times_;
  std::array<Prior, 2> priors_;
  /// U⁻ᵀ[y, cov(y, periodic), cov(y, aperiodic)], where UᵀU is the covariance of y.
  Matrix whitened_;
};

}  // namespace gpcycle
