#pragma once

#include <optional>

#include "model/evidence/mixture.hpp"

namespace gpcycle {

/// The Bayes factor for a rhythm: the likelihood averaged over the mixture with a rhythm, over
/// that averaged without one. The series' nuisance and scale are integrated out.
class Evidence {
 public:
  Evidence(const Design& design, Mixture mixture, SampleNoise noise = {});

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

    Vector values;            ///< the series in the coordinates of seen()
    std::vector<int> counts;  ///< at each time, if the samples are plain
    Reduced reduced;          ///< if they are not
    double degrees = 0;       ///< of the scale's posterior

    [[nodiscard]] double log_bayes_factor() const { return log_rhythm - log_no_rhythm; }
  };
  /// For plain samples.
  void assess(const Series& series, Assessment& out) const;
  /// For any: a value for each sample, or NaN. Under a variance prior their unit is its SD.
  void assess(std::span<const double> values, Assessment& out) const;
  /// For what contrasts() leave of such values.
  void assess(Reduced series, Assessment& out) const;

  struct Member {
    std::size_t level, background, waveform;
  };
  [[nodiscard]] std::size_t members() const { return log_priors_.size(); }
  /// The member at an index of Assessment::weights.
  [[nodiscard]] Member member(std::size_t index) const;
  [[nodiscard]] std::size_t index(const Member& member) const;

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] const SampleNoise& noise() const { return noise_; }
  /// None if the samples are plain. They span only what the mixture can put above the noise, so
  /// their number grows with the record's cycles and hardly with its samples.
  [[nodiscard]] const std::optional<Contrasts>& contrasts() const { return contrasts_; }
  /// At the times of the design.
  [[nodiscard]] const Mixture& mixture() const { return mixture_; }
  /// In the coordinates in which series are scored.
  [[nodiscard]] const Mixture& seen() const { return projected_ ? *projected_ : mixture_; }

 private:
  void weigh(Assessment& out) const;

  Design design_;
  Mixture mixture_;
  SampleNoise noise_;
  std::optional<Contrasts> contrasts_;
  std::optional<Mixture> projected_;
  /// For each background: a family for each waveform if it has a prior, then one with no rhythm.
  CovarianceScorer scorer_;
  std::vector<std::size_t> background_families_;
  std::vector<float> log_priors_;
};

}  // namespace gpcycle
