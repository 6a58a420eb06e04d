#include "study/analysis.hpp"

#include <algorithm>

#include "base/lazy.hpp"
#include "baseline/arser.hpp"
#include "baseline/cosopt.hpp"
#include "model/evidence/rhythm.hpp"
#include "model/fitter.hpp"
#include "model/posterior/ratio.hpp"
#include "study/attempt.hpp"
#include "study/noise_model.hpp"

namespace gpcycle {
namespace {

// A time's samples reduced to their mean, as one sample, on the same scale.
Series means_only(Series series) {
  for (int& count : series.counts) count = std::min(count, 1);
  series.samples = series.observed_times();
  series.within_squares = 0;
  return series;
}

Estimate scaled(const Estimate& estimate, double factor) {
  return {estimate.value * factor, estimate.low * factor, estimate.high * factor};
}

}  // namespace

std::vector<double> curve_grid(const Design& design, const AnalysisSettings& settings) {
  return ratio_grid(design.record(), settings.bounds.period.centre());
}

struct Analysis::Stages {
  Design design;
  AnalysisSettings settings;
  TestedSamples tested{design, settings};
  Preparer prepare{design, settings};
  std::vector<double> grid = curve_grid(design, settings);
  Cosopt cosopt{design.times, settings.bounds.period};
  Lazy<RatioSampler> lazy_ratio{};
  Lazy<Fitter> lazy_fitter{};
  Lazy<Evidence> lazy_evidence{};
  Lazy<RhythmEstimator> lazy_rhythm{};
  Lazy<std::optional<PriorScale>> lazy_prior_scale{};
  Lazy<Arser> lazy_arser{};

  const Fitter& fitter() {
    return lazy_fitter.get(
        [&] { return Fitter(settings.model, settings.bounds, design, settings.fit); });
  }
  const Evidence& evidence() {
    return lazy_evidence.get([&] { return evidence_for(tested, settings); });
  }
  const RhythmEstimator& estimator() {
    return lazy_rhythm.get([&] { return RhythmEstimator(evidence(), settings.fit.seed); });
  }
  const RatioSampler& ratio() {
    return lazy_ratio.get(
        [&] { return RatioSampler(grid.size(), settings.draws, settings.fit.seed); });
  }
  const std::optional<PriorScale>& prior_scale() {
    return lazy_prior_scale.get([&] {
      const auto& noise = settings.context.noise;
      return noise ? std::optional(PriorScale(tested, *noise)) : std::nullopt;
    });
  }

  // On the scale of the gene's series.
  RhythmFit rhythm(const PreparedGene& gene, Evidence::Assessment& assessment) {
    if (evidence().noise().plain()) {
      const bool shared = settings.replicates == Replicates::shared;
      evidence().assess(shared ? means_only(gene.series) : gene.series, assessment);
      return estimator()(assessment);
    }
    const double unit = prior_scale() ? (*prior_scale())(gene) : 1;
    std::vector<double> values = gene.tested;
    for (double& value : values) value /= unit;
    evidence().assess(values, assessment);
    RhythmFit fit = estimator()(assessment);
    fit.coefficients *= unit;
    fit.rhythm.amplitude = scaled(fit.rhythm.amplitude, unit);
    return fit;
  }

  std::optional<GeneResult> fitted(GeneResult result, const PreparedGene& gene,
                                   std::span<char> packed_curves) {
    const Series& series = gene.series;
    const Fit fit = fitter().fit(series);
    thread_local Evidence::Assessment assessment;
    const RhythmFit averaged = rhythm(gene, assessment);
    const Posterior posterior(settings.model, series, fit.parameters, grid);
    result.ratio = ratio()(posterior, fit.parameters.noise_variance);
    const Vector wave = averaged.curve(grid);
    result.parameters = fit.parameters;
    result.deviance = fit.deviance;
    result.log_bayes_factor = assessment.log_bayes_factor();
    if (!std::isfinite(fit.deviance + result.log_bayes_factor + result.ratio.mean + wave.sum())) {
      return std::nullopt;
    }
    result.shared_noise = assessment.shared_noise;
    result.strict_discount =
        static_cast<float>(evidence().mixture().strict_discount(assessment.log_backgrounds));
    result.rhythm = averaged.rhythm;
    result.rhythm.amplitude = scaled(averaged.rhythm.amplitude, series.scale);
    result.strongest_harmonic = static_cast<std::int16_t>(averaged.strongest_harmonic());
    if (const auto found = attempt([&] { return cosopt(series.means, series.counts); })) {
      result.cosopt = {found->period, found->pmmc_beta};
    }
    if (!packed_curves.empty()) {
      pack_curves({decompose(posterior), {wave.begin(), wave.end()}}, packed_curves);
    }
    return result;
  }
};

Analysis::Analysis(const Design& design, const AnalysisSettings& settings)
    : stages_(new Stages{design, settings}) {}

Analysis::~Analysis() = default;

bool Analysis::tabulated() const { return stages_->fitter().tabulated(); }

GeneResult Analysis::analyse(std::span<const double> values, std::span<char> packed_curves) const {
  Stages& stages = *stages_;
  const PreparedGene gene = stages.prepare(values);
  const Series& series = gene.series;
  GeneResult result{.status = gene.status,
                    .samples = series.samples,
                    .gaps = static_cast<std::int16_t>(gene.gaps())};
  if (series.samples > 0 && gene.status != Status::not_positive) {
    result.mean = series.centre;
    result.sd = series.scale;
  }
  if (!result.fitted()) return result;

  // Built before the attempt, since a failure of the set-up is not the gene's.
  stages.fitter();
  stages.estimator();
  stages.ratio();
  stages.prior_scale();
  if (const auto whole = attempt([&] { return stages.fitted(result, gene, packed_curves); })) {
    return *whole;
  }
  result.status = Status::fit_failed;
  return result;
}

PreparedGene Analysis::prepare(std::span<const double> values) const {
  return stages_->prepare(values);
}

int Analysis::strongest_harmonic(const PreparedGene& gene) const {
  Evidence::Assessment assessment;
  return stages_->rhythm(gene, assessment).strongest_harmonic();
}

GeneCurves Analysis::curves(const PreparedGene& gene, const Parameters& parameters,
                            std::span<const double> grid) const {
  Evidence::Assessment assessment;
  const Vector wave = stages_->rhythm(gene, assessment).curve(grid) * gene.series.scale;
  return {decompose(stages_->settings.model, gene.series, parameters, grid),
          {wave.begin(), wave.end()}};
}

BaselineResult Analysis::arser(std::span<const double> values) const {
  Stages& stages = *stages_;
  const PreparedGene gene = stages.prepare(values);
  if (gene.status != Status::ok || gene.series.samples < stages.design.samples()) return {};
  const Range period = stages.settings.bounds.period;
  const Arser& method =
      stages.lazy_arser.get([&] { return Arser(stages.design.times, period, period.centre()); });
  const auto fit = attempt([&] { return std::optional(method(gene.series.means)); });
  return fit ? BaselineResult{fit->curve.waves.front().period, fit->p_value} : BaselineResult{};
}

std::vector<float> Analysis::calibrate(std::span<const GapPattern> patterns,
                                       std::uint64_t stream) const {
  return calibrate_block(stages_->evidence(), patterns, stages_->settings.fit.seed, stream);
}

}  // namespace gpcycle
