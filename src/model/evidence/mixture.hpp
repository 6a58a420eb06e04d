#pragma once

#include "base/random.hpp"
#include "model/core/covariance_scorer.hpp"
#include "model/settings.hpp"

namespace gpcycle {

/// The prior over covariances that the evidence averages over (docs/method.md).
/// Without a rhythm the covariance is a background. With one it is background + ρ ΦᵀΦ, for a level
/// ρ and a waveform's features Φ. Each has a mean variance of 1 about the series' own mean.
struct Mixture {
  Mixture(const Model& model, const Design& design, Range period);

  struct Background {
    CovarianceScorer::Base base;
    double prior;
    bool shared_noise = false;  ///< its smooth part is noise that a time's samples share
  };

  struct Waveform {
    std::size_t period;  ///< indexes `periods`
    double prior;
    Matrix features;  ///< 2q × times
    /// 2q × 2h: the features of the cosine and sine coefficients of the first h harmonics, with
    /// time counted in cycles from the middle of the record.
    Matrix loadings;
  };

  std::vector<Background> backgrounds;  ///< white noise comes first
  std::vector<Waveform> waveforms;
  std::vector<double> levels;
  std::vector<double> periods;
  std::vector<double> period_edges;  ///< of the cell that each period stands for
  /// The harmonics that the sampling can resolve, three at most, which describe a rhythm's shape.
  int shape_harmonics;
};

/// Draws series from the mixture, with or without a rhythm.
class MixtureSampler {
 public:
  MixtureSampler(const Mixture& mixture, const Design& design);
  /// One value for each sample of the design.
  void draw(bool rhythmic, Random& random, std::span<double> values) const;

 private:
  const Mixture& mixture_;
  const Design& design_;
  std::vector<Matrix> smooth_factors_;
};

/// The periods of the mixture for a record of this length. Throws std::invalid_argument if the
/// range is so wide that there would be too many.
std::vector<double> trial_periods(Range period, double span);

/// cos and sin of the first harmonics at `points` even steps through a cycle: 2h × points.
Matrix cycle_harmonics(int harmonics, int points);

}  // namespace gpcycle
