#include "study/analysis.hpp"

#include <algorithm>
#include <mutex>

#include "base/limits.hpp"
#include "baseline/arser.hpp"
#include "baseline/cosopt.hpp"
#include "model/evidence/rhythm.hpp"
#include "model/fitter.hpp"
#include "model/posterior/ratio.hpp"
#include "study/attempt.hpp"

namespace gpcycle {
namespace {

// Built by the first thread to ask, while the others wait.
template <typename T>
class Lazy {
 public:
  template <typename... Arguments>
  const T& get(const Arguments&... arguments) {
    const std::scoped_lock lock(mutex_);
    if (!value_) value_.emplace(arguments...);
    return *value_;
  }

 private:
  std::mutex mutex_;
  std::optional<T> value_;
};

// A time's samples reduced to their mean, as one sample, on the same scale.
Series means_only(Series series) {
  for (int& count : series.counts) count = std::min(count, 1);
  series.samples = series.observed_times();
  series.within_squares = 0;
  return series;
}

bool only_means(const AnalysisSettings& settings) {
  return settings.replicates == Replicates::shared;
}

}  // namespace

PreparedGene::PreparedGene(const Design& design, const AnalysisSettings& settings,
                           std::span<const double> raw_values)
    : values(raw_values.begin(), raw_values.end()) {
  bool positive = true;
  if (settings.log2) {
    for (double& value : values) {
      positive = positive && !(std::isfinite(value) && value + settings.log2_offset <= 0);
      value = transformed(value, settings);
    }
  }
  series = standardise(design, values);
  gaps = only_means(settings) ? static_cast<int>(design.times.size()) - series.observed_times()
                              : design.samples() - series.samples;
  const bool level_means = only_means(settings) && as_vector(series.means).norm() < 1e-9;
  if (!positive) {
    status = Status::not_positive;
  } else if (series.samples == 0) {
    status = Status::no_values;
  } else if (series.observed_times() < limits::fewest_times) {
    status = Status::too_few_times;
  } else if (series.scale == 0 || level_means) {
    status = Status::constant;
  }
}

GapPattern PreparedGene::gap_pattern(const Design& design, const AnalysisSettings& settings) const {
  GapPattern pattern;
  for (std::size_t t = 0; t < design.times.size(); ++t) {
    const int planned = only_means(settings) ? 1 : design.replicates[t];
    for (int i = 0; i < planned; ++i) pattern += static_cast<char>(i < series.counts[t] ? 1 : 0);
  }
  return pattern;
}

Design evidence_design(const Design& design, const AnalysisSettings& settings) {
  return only_means(settings) ? Design(design.times) : design;
}

std::vector<double> curve_grid(const Design& design, const AnalysisSettings& settings) {
  return ratio_grid(design.record(), settings.bounds.period.centre());
}

struct Analysis::Stages {
  Design design;
  AnalysisSettings settings;
  Design seen_by_evidence = evidence_design(design, settings);
  std::vector<double> grid = curve_grid(design, settings);
  Cosopt cosopt{design.times, settings.bounds.period};
  Lazy<RatioSampler> lazy_ratio{};
  Lazy<Fitter> lazy_fitter{};
  Lazy<Evidence> lazy_evidence{};
  Lazy<RhythmEstimator> lazy_rhythm{};
  Lazy<Arser> lazy_arser{};

  const Fitter& fitter() {
    return lazy_fitter.get(settings.model, settings.bounds, design, settings.fit);
  }
  const Evidence& evidence() {
    return lazy_evidence.get(settings.model, seen_by_evidence, settings.bounds.period);
  }

  const RhythmEstimator& estimator() { return lazy_rhythm.get(evidence(), settings.fit.seed); }
  const RatioSampler& ratio() {
    return lazy_ratio.get(grid.size(), settings.draws, settings.fit.seed);
  }

  RhythmFit rhythm(const Series& series, Evidence::Assessment& assessment) {
    const Series seen = only_means(settings) ? means_only(series) : series;
    evidence().assess(seen, assessment);
    return estimator()(seen, assessment);
  }

  std::optional<GeneResult> fitted(GeneResult result, const Series& series,
                                   std::span<char> packed_curves) {
    const Fit fit = fitter().fit(series);
    thread_local Evidence::Assessment assessment;
    const RhythmFit averaged = rhythm(series, assessment);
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
    result.rhythm = averaged.rhythm;
    const auto [value, low, high] = averaged.rhythm.amplitude;
    result.rhythm.amplitude = {value * series.scale, low * series.scale, high * series.scale};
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
  const PreparedGene gene(stages.design, stages.settings, values);
  const Series& series = gene.series;
  GeneResult result{.status = gene.status, .samples = series.samples, .gaps = gene.gaps};
  if (series.samples > 0 && gene.status != Status::not_positive) {
    result.mean = series.centre;
    result.sd = series.scale;
  }
  if (!result.fitted()) return result;

  // Built before the attempt, since a failure of the set-up is not the gene's.
  stages.fitter();
  stages.estimator();
  stages.ratio();
  if (const auto whole = attempt([&] { return stages.fitted(result, series, packed_curves); })) {
    return *whole;
  }
  result.status = Status::fit_failed;
  return result;
}

GeneCurves Analysis::curves(const PreparedGene& gene, const Parameters& parameters,
                            std::span<const double> grid) const {
  Evidence::Assessment assessment;
  const Vector wave = stages_->rhythm(gene.series, assessment).curve(grid) * gene.series.scale;
  return {decompose(stages_->settings.model, gene.series, parameters, grid),
          {wave.begin(), wave.end()}};
}

BaselineResult Analysis::arser(std::span<const double> values) const {
  Stages& stages = *stages_;
  const PreparedGene gene(stages.design, stages.settings, values);
  if (gene.status != Status::ok || gene.series.samples < stages.design.samples()) return {};
  const Range period = stages.settings.bounds.period;
  const Arser& method = stages.lazy_arser.get(stages.design.times, period, period.centre());
  const auto fit = attempt([&] { return std::optional(method(gene.series.means)); });
  return fit ? BaselineResult{fit->curve.waves.front().period, fit->p_value} : BaselineResult{};
}

std::vector<float> Analysis::calibrate(std::span<const GapPattern> patterns,
                                       std::uint64_t stream) const {
  return calibrate_block(stages_->evidence(), patterns, stages_->settings.fit.seed, stream);
}

}  // namespace gpcycle
