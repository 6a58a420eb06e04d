#pragma once

#include <array>
#include <optional>

#include "model/markov/smoother.hpp"
#include "model/posterior/posterior.hpp"

namespace gpcycle {

/// By a Kalman smoother. All but the joint covariance is linear in the series and in the grid.
class LinearPosterior final : public Posterior {
 public:
  LinearPosterior(const Model& model, const Series& series, const Parameters& parameters,
                  Times grid);

  [[nodiscard]] Marginals marginals(Part part) const override;
  [[nodiscard]] Marginals whole() const override;
  [[nodiscard]] bool has(Part part) const override { return of(part).present; }
  [[nodiscard]] Vector mean(Part part) const override { return of(part).mean; }
  [[nodiscard]] Matrix joint_covariance() const override;

 private:
  /// A part is mean + loadingsᵀ ξ, for standard normals ξ that both share. The aperiodic one also
  /// has a remainder, whose covariance is the smoother's less removedᵀ·removed.
  struct Linear {
    bool present = false;
    Vector mean;
    Matrix loadings;
  };
  [[nodiscard]] const Linear& of(Part part) const { return parts_[static_cast<int>(part)]; }
  [[nodiscard]] Vector remainder_variances() const;

  std::array<Linear, 2> parts_;
  std::optional<Smoother> smoother_;  ///< if the Matérn process has variance
  Matrix removed_;
};

}  // namespace gpcycle
