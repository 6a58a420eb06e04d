#pragma once

#include "model/posterior/posterior.hpp"

namespace gpcycle {

/// By dense algebra, which is the faster for a few times.
class DensePosterior final : public Posterior {
 public:
  DensePosterior(const Model& model, const Series& series, const Parameters& parameters,
                 Times grid);

  [[nodiscard]] Marginals marginals(Part part) const override;
  [[nodiscard]] Marginals whole() const override;
  [[nodiscard]] bool has(Part part) const override { return prior(part).present; }
  [[nodiscard]] Vector mean(Part part) const override;
  [[nodiscard]] Matrix joint_covariance() const override;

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
