#pragma once

#include "base/lazy.hpp"
#include "model/evidence/evidence.hpp"
#include "model/evidence/rhythm_draws.hpp"

namespace gpcycle {

/// Period, phase and amplitude from the posterior over the evidence's mixture. Unlike the
/// maximum-likelihood fit, this average never threads the noise with spikes. Half of the prior goes
/// to a plain sinusoid, so that overtones move the peak only as far as the data call for them.
class RhythmEstimator {
 public:
  /// The evidence must outlive the estimator.
  RhythmEstimator(const Evidence& evidence, std::uint64_t seed);

  [[nodiscard]] RhythmFit operator()(const Evidence::Assessment& assessment) const;

 private:
  /// A series' coordinates, and under contrasts the covariance of their noise.
  struct Observed {
    explicit Observed(const Evidence::Assessment& assessment);
    Matrix values;  ///< one column
    Matrix noise;   ///< the identity, without gaps
  };

  /// What one member makes of some series. Coefficients run from the highest harmonic down.
  struct Solution {
    Matrix factor;  ///< U, where UᵀU is the coefficients' covariance at unit scale
    /// For each series a row: the coefficients' mean, their mean if the rhythm is a plain sinusoid,
    /// and the normals that would draw overtones of zero. All are linear in the series.
    Matrix moments;
    double log_odds;  ///< of a plain sinusoid, less the part that depends on the series
  };
  /// The coefficients' posterior under one member.
  struct Shape {
    Solution own;  ///< its room is kept from one member to the next, to spare the allocator
    Matrix system;
    const Matrix* factor = nullptr;
    double form = 0;  ///< the series' quadratic form, which sets the scale
    /// The same, given that the rhythm is a plain sinusoid, and the chance that it is.
    double sinusoid_form = 0, sinusoid_chance = 0;
  };

  /// `series` has one in each column. `counts` are those of plain samples; other samples have the
  /// covariance `noise`.
  void solve(std::size_t index, const MatrixRef& series, std::span<const int> counts,
             const Matrix& noise, Matrix& system, Solution& out) const;
  void condition(std::size_t index, const Observed& observed,
                 const Evidence::Assessment& assessment, Shape& shape) const;
  /// Fills the columns with drawn coefficients, and returns their mean.
  Vector draw_shapes(const Evidence::Assessment& assessment, FloatMatrix& shapes) const;
  [[nodiscard]] std::vector<double> period_weights(const Evidence::Assessment& assessment) const;

  const Evidence& evidence_;
  /// For each waveform, the covariance of its values at the times and of its coefficients.
  /// Empty on a long design, where it would take too much memory.
  std::vector<Matrix> joint_priors_;
  /// For each waveform, the log determinant of the prior covariance of its overtones.
  std::vector<double> overtone_log_determinants_;
  /// For each member, the solution for the unit vectors, which serves every series without gaps.
  /// Empty for plain samples, and where it would take too much memory.
  mutable std::vector<Lazy<Solution>> complete_;
  RhythmDescriber describer_;
  FloatMatrix normals_;                    ///< the describer's, in the precision of the shapes
  std::vector<std::size_t> period_order_;  ///< pairs the draws of the period with the others
};

}  // namespace gpcycle
