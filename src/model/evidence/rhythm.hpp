#pragma once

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
    Vector values;
    Matrix noise;
  };

  /// The coefficients' posterior under one member, as rows, from the highest harmonic down.
  struct Shape {
    Shape(Index observations, Index size);
    /// U, where UᵀU is the covariance at unit scale.
    [[nodiscard]] auto factor() const {
      return system.block(observed, observed, mean.cols(), mean.cols());
    }

    Index observed;
    Matrix system;  ///< kept from one member to the next, to spare the allocator
    Matrix mean;
    double form = 0;  ///< the series' quadratic form, which sets the scale
    /// The same two, given that the rhythm is a plain sinusoid, and the chance that it is.
    Matrix sinusoid_mean;
    double sinusoid_form = 0, sinusoid_chance = 0;
  };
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
  RhythmDescriber describer_;
  std::vector<std::size_t> period_order_;  ///< pairs the draws of the period with the others
};

}  // namespace gpcycle
