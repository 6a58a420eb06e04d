#pragma once

#include "model/evidence/mixture.hpp"

namespace gpcycle {

/// The Bayes factor for a rhythm: the likelihood averaged over the mixture with a rhythm, over
/// that averaged without one. The series' mean and scale are integrated out.
class Evidence {
 public:
  Evidence(const Model& model, const Design& design, Range period);

  /// The same evidence for series that have only these samples. It gives what assess() gives with
  /// the others missing, and is faster if they are many and so are the series.
  [[nodiscard]] Evidence restricted_to(std::span<const std::size_t> samples) const;

  /// What one series says about each member of the mixture. Reuse it to save allocations.
  struct Assessment {
    /// The logarithms of the two averages, less a constant that they share.
    double log_rhythm = 0, log_no_rhythm = 0;
    /// The log likelihood of each background alone, less the same constant.
    std::vector<double> log_backgrounds;
    /// The posterior weights of the rhythmic members, as the scorer lays them out, and their sum.
    simd::AlignedVector<float> weights;
    double total_weight = 0;
    /// Given no rhythm, the chance that the samples of a time share their noise.
    double shared_noise = 0;
    CovarianceScorer::Scores scored;

    [[nodiscard]] double log_bayes_factor() const { return log_rhythm - log_no_rhythm; }
  };
  void assess(const Series& series, Assessment& out) const;

  struct Member {
    std::size_t level, background, waveform;
  };
  /// The member at an index of Assessment::weights.
  [[nodiscard]] Member member(std::size_t index) const;
  [[nodiscard]] std::size_t index(const Member& member) const;

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] const Mixture& mixture() const { return mixture_; }

 private:
  Evidence(const Design& design, Mixture mixture);

  Design design_;
  Mixture mixture_;
  /// For each background: a family for each waveform, then one with no rhythm.
  CovarianceScorer scorer_;
  std::vector<float> log_priors_;
};

}  // namespace gpcycle
