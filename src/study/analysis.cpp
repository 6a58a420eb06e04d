#include "study/analysis.hpp"

#include <algorithm>

#include "base/lazy.hpp"
#include "baseline/arser.hpp"
#include "baseline/cosopt.hpp"
#include "model/evidence/rhythm.hpp"
#include "model/fitter.hpp"
#include "model/markov/long_record.hpp"
#include "model/posterior/ratio.hpp"
#include "model/trace/rhythm.hpp"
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

// With no bands.
Decomposition parts_of(const Vector& baseline, const Vector& rhythm) {
  const auto line = [](const Vector& curve) {
    return Band{{curve.begin(), curve.end()}, std::vector<double>(curve.size())};
  };
  return {line(baseline + rhythm), line(rhythm), line(baseline)};
}

}  // namespace

std::vector<double> curve_grid(const Design& design, const AnalysisSettings& settings) {
  return ratio_grid(design.record(), settings.bounds.period.centre());
}

bool curves_are_of_the_rhythm(const Design& design, const AnalysisSettings& settings) {
  return settings.no_fit || is_long(design, settings.bounds.period);
}

struct Analysis::Stages {
  // What the evidence finds, on the scale of the gene's series.
  struct Found {
    double log_bayes_factor, strict_discount, shared_noise;
    RhythmFit fit;
    Vector baseline;  // on the grid that was asked for
  };

  Design design;
  AnalysisSettings settings;
  TestedSamples tested{design, settings};
  Preparer prepare{design, settings};
  std::vector<double> grid = curve_grid(design, settings);
  bool long_record = is_long(design, settings.bounds.period);
  Cosopt cosopt{design.times, settings.bounds.period};
  Lazy<RatioSampler> lazy_ratio{};
  Lazy<Fitter> lazy_fitter{};
  Lazy<Evidence> lazy_evidence{};
  Lazy<RhythmEstimator> lazy_rhythm{};
  Lazy<std::optional<PriorScale>> lazy_prior_scale{};
  Lazy<Arser> lazy_arser{};
  Lazy<TraceDesign> lazy_traces{};
  Lazy<TraceRhythmEstimator> lazy_trace_rhythm{};
  Lazy<TraceCalibration> lazy_trace_calibration{};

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

  const TraceDesign& traces() {
    return lazy_traces.get(
        [&] { return TraceDesign(settings.model, tested.design, settings.bounds.period); });
  }

  void set_up() {
    if (!settings.no_fit) {
      fitter();
      ratio();
    }
    if (long_record) return;
    estimator();
    prior_scale();
  }

  Found find_in_trace(const PreparedGene& gene, Times at) {
    const auto [trace, weighed] = weigh(traces(), gene.tested, tested.nuisance);
    const TraceRhythm found = lazy_trace_rhythm.get(
        [&] { return TraceRhythmEstimator(traces(), settings.fit.seed); })(trace, weighed);
    return {weighed.log_bayes_factor, weighed.strict_discount, 0, found.fit,
            at.empty() ? Vector() : found.baseline(trace, at)};
  }

  Found find(const PreparedGene& gene, Times at) {
    if (long_record) return find_in_trace(gene, at);
    thread_local Evidence::Assessment assessment;
    const double unit = prior_scale() ? (*prior_scale())(gene) : 1;
    if (evidence().noise().plain()) {
      const bool shared = settings.replicates == Replicates::shared;
      evidence().assess(shared ? means_only(gene.series) : gene.series, assessment);
    } else {
      std::vector<double> values = gene.tested;
      for (double& value : values) value /= unit;
      evidence().assess(values, assessment);
    }
    RhythmFit fit = estimator()(assessment);
    fit.coefficients *= unit;
    fit.rhythm.amplitude = scaled(fit.rhythm.amplitude, unit);
    return {assessment.log_bayes_factor(),
            evidence().mixture().strict_discount(assessment.log_backgrounds),
            assessment.shared_noise, std::move(fit), Vector::Zero(std::ssize(at))};
  }

  // The paper's fit, its ratio and COSOPT. Returns the posterior on the grid.
  std::unique_ptr<Posterior> add_fit(const Series& series, GeneResult& result) {
    const Fit fit = fitter().fit(series);
    auto posterior = posterior_of(settings.model, series, fit.parameters, grid);
    result.ratio = ratio()(*posterior, fit.parameters.noise_variance);
    result.parameters = fit.parameters;
    result.deviance = fit.deviance;
    if (const auto found = attempt([&] { return cosopt(series.means, series.counts); })) {
      result.cosopt = {found->period, found->pmmc_beta};
    }
    return posterior;
  }

  std::optional<GeneResult> fitted(GeneResult result, const PreparedGene& gene,
                                   std::span<char> packed_curves, Estimate* damping) {
    const auto posterior = settings.no_fit ? nullptr : add_fit(gene.series, result);
    if (posterior && !std::isfinite(result.deviance + result.ratio.mean)) return std::nullopt;
    const Found found = find(gene, packed_curves.empty() ? Times() : grid);
    if (!std::isfinite(found.log_bayes_factor + found.fit.coefficients.sum() +
                       found.fit.rhythm.period.value))
      return std::nullopt;
    result.log_bayes_factor = found.log_bayes_factor;
    result.shared_noise = found.shared_noise;
    result.strict_discount = static_cast<float>(found.strict_discount);
    result.rhythm = found.fit.rhythm;
    result.rhythm.amplitude = scaled(result.rhythm.amplitude, gene.series.scale);
    result.strongest_harmonic = static_cast<std::int16_t>(found.fit.strongest_harmonic());
    if (damping != nullptr) *damping = found.fit.damping;
    if (packed_curves.empty()) return result;
    const Vector wave = found.fit.curve(grid);
    pack_curves({curves_are_of_the_rhythm(design, settings) ? parts_of(found.baseline, wave)
                                                            : decompose(*posterior),
                 {wave.begin(), wave.end()}},
                packed_curves);
    return result;
  }
};

Analysis::Analysis(const Design& design, const AnalysisSettings& settings)
    : stages_(new Stages{design, settings}) {}

Analysis::~Analysis() = default;

bool Analysis::tabulated() const {
  return !stages_->settings.no_fit && stages_->fitter().tabulated();
}

GeneResult Analysis::analyse(std::span<const double> values, std::span<char> packed_curves,
                             Estimate* damping) const {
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
  stages.set_up();
  if (const auto whole =
          attempt([&] { return stages.fitted(result, gene, packed_curves, damping); })) {
    return *whole;
  }
  result.status = Status::fit_failed;
  return result;
}

PreparedGene Analysis::prepare(std::span<const double> values) const {
  return stages_->prepare(values);
}

int Analysis::strongest_harmonic(const PreparedGene& gene) const {
  return stages_->find(gene, {}).fit.strongest_harmonic();
}

GeneCurves Analysis::curves(const PreparedGene& gene, const Parameters& parameters,
                            std::span<const double> grid) const {
  const Stages::Found found = stages_->find(gene, grid);
  const Series& series = gene.series;
  const Vector wave = found.fit.curve(grid) * series.scale;
  return {curves_are_of_the_rhythm(stages_->design, stages_->settings)
              ? parts_of(series.centre + series.scale * found.baseline.array(), wave)
              : decompose(stages_->settings.model, series, parameters, grid),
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
  if (stages_->long_record) {
    return stages_->lazy_trace_calibration.get([&] { return TraceCalibration(stages_->traces()); })
        .block(stages_->settings.fit.seed, stream);
  }
  return calibrate_block(stages_->evidence(), patterns, stages_->settings.fit.seed, stream);
}

}  // namespace gpcycle
