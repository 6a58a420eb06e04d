#pragma once

#include "model/evidence/rhythm.hpp"
#include "study/detection/detection_test.hpp"
#include "study/survey/noise_model.hpp"

namespace gpcycle {

/// The genome's test and the gene's. Both average the likelihood over a mixture of covariances, and
/// the genome's knows beforehand how noisy a gene is likely to be.
class MixtureTest final : public DetectionTest {
 public:
  MixtureTest(AnalysisSettings chosen, bool keeps_curves)
      : DetectionTest(std::move(chosen), keeps_curves) {}
  [[nodiscard]] int algorithm_version() const override;

 private:
  void learn_from(Survey& survey, const StudyDesign& design) override;
  void set_up() const override { std::ignore = std::tie(evidence(), estimator(), prior_scale()); }
  [[nodiscard]] FoundRhythm find(const PreparedGene& gene, Times grid) const override;
  [[nodiscard]] std::vector<float> calibrate(std::span<const GapPattern> patterns,
                                             std::uint64_t stream) const override {
    return calibrate_block(evidence(), patterns, settings.fit.seed, stream);
  }
  [[nodiscard]] NullTail null_tail(std::span<const float> draws, int blocks,
                                   Null null) const override {
    return {draws, blocks, null == Null::strict ? &evidence().mixture() : nullptr};
  }
  void finish(Results& results, const Checks& checks, Progress& progress) const override;

  [[nodiscard]] double learn_trend_share(std::span<const PreparedGene> genes) const;
  /// Returns the SD that the gene's values were divided by.
  double assess(const Evidence& with, const PreparedGene& gene, Evidence::Assessment& out) const;
  [[nodiscard]] Evidence new_evidence(bool allows_trends) const;
  [[nodiscard]] const Evidence& evidence() const {
    return evidence_.get([&] { return new_evidence(settings.allows_trends); });
  }
  /// That which the rhythm is described by.
  [[nodiscard]] const Evidence& describing() const;
  [[nodiscard]] const RhythmEstimator& estimator() const;
  [[nodiscard]] const std::optional<PriorScale>& prior_scale() const;

  const bool described_apart_ = settings.evidence == EvidenceFrom::gene &&
                                !settings.allows_trends && trends_pass_for_rhythms(settings) &&
                                !is_wide(settings.bounds.period);
  mutable Lazy<Evidence> evidence_, with_drift_;
  mutable Lazy<RhythmEstimator> estimator_;
  mutable Lazy<std::optional<PriorScale>> prior_scale_;
};

}  // namespace gpcycle
