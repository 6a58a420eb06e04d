#include "study/analysis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "baseline/arser.hpp"
#include "baseline/cosopt.hpp"
#include "model/evidence/rhythm.hpp"
#include "model/fitter.hpp"
#include "model/posterior/ratio.hpp"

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
  } else if (series.observed_times() < fewest_times) {
    status = Status::too_few_times;
  } else if (series.scale == 0 || level_means) {
    status = Status::constant;
  }
}

Design evidence_design(const Design& design, const AnalysisSettings& settings) {
  return only_means(settings) ? Design(design.times) : design;
}

std::vector<double> curve_grid(const Design& design, const AnalysisSettings& settings) {
  return ratio_grid(design.record(), settings.bounds.period.centre());
}

void require_feasible(const Design& design, const AnalysisSettings& settings, bool with_arser) {
  const Range period = settings.bounds.period;
  const Range record = design.record();
  const Range domain = settings.model.domain;
  std::vector<double> steps(design.times.size());
  std::adjacent_difference(design.times.begin(), design.times.end(), steps.begin());
  const double shortest = *std::min_element(steps.begin() + 1, steps.end());
  if (period.high <= shortest || period.low > 50 * record.width() ||
      record.width() > 200 * period.centre()) {
    throw std::invalid_argument(
        fmt::format("periods of {:g} to {:g} cannot be seen at times from {:g} to {:g} that are at "
                    "least {:g} apart "
                    "(the limit is 200 cycles). Give --period in the unit of the times, or convert "
                    "them with --time-unit",
                    period.low, period.high, record.low, record.high, shortest));
  }
  if (domain.low > record.low || domain.high < record.high ||
      domain.width() < period.high * (1 - 1e-9) ||
      domain.width() > 100 * std::max(record.width(), period.high)) {
    throw std::invalid_argument(fmt::format(
        "--domain must cover the times, {:g}:{:g}, be at least as long as the longest period, and "
        "be at most 100 times as long as it need be",
        record.low, record.high));
  }
  constexpr double most_normals = 1e8;
  const auto points = static_cast<double>(curve_grid(design, settings).size());
  if (points * settings.draws > most_normals) {
    throw std::invalid_argument(
        fmt::format("--draws is past the limit of {:.0f} for a record this long",
                    std::floor(most_normals / points)));
  }
  trial_periods(period, record.width());
  if (!with_arser) return;
  std::vector<double> sample_times;
  sample_times.reserve(design.slots.size());
  for (const int slot : design.slots) sample_times.push_back(design.times[slot]);
  Arser::require_even_steps(sample_times);
}

struct Analysis::Stages {
  Design design;
  AnalysisSettings settings;
  Design seen_by_evidence = evidence_design(design, settings);
  std::vector<double> grid = curve_grid(design, settings);
  RatioSampler ratio{grid.size(), settings.draws, settings.fit.seed};
  Cosopt cosopt{design.times, settings.bounds.period};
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

  RhythmFit rhythm(const Series& series, Evidence::Assessment& assessment) {
    const Series seen = only_means(settings) ? means_only(series) : series;
    evidence().assess(seen, assessment);
    return lazy_rhythm.get(evidence(), settings.fit.seed)(seen, assessment);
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

  const Fit fit = stages.fitter().fit(series);
  thread_local Evidence::Assessment assessment;
  const RhythmFit rhythm = stages.rhythm(series, assessment);
  const Posterior posterior(stages.settings.model, series, fit.parameters, stages.grid);
  const Ratio ratio = stages.ratio(posterior, fit.parameters.noise_variance);
  const Vector wave = rhythm.curve(stages.grid);
  if (!std::isfinite(fit.deviance + assessment.log_bayes_factor() + ratio.mean + wave.sum())) {
    result.status = Status::fit_failed;
    return result;
  }
  result.parameters = fit.parameters;
  result.deviance = fit.deviance;
  result.ratio = ratio;
  result.log_bayes_factor = assessment.log_bayes_factor();
  result.shared_noise = assessment.shared_noise;
  result.rhythm = rhythm.rhythm;
  const auto [value, low, high] = rhythm.rhythm.amplitude;
  result.rhythm.amplitude = {value * series.scale, low * series.scale, high * series.scale};
  if (const auto cosopt = stages.cosopt(series.means, series.counts)) {
    result.cosopt = {cosopt->period, cosopt->pmmc_beta};
  }
  pack_curves({decompose(posterior), {wave.begin(), wave.end()}}, packed_curves);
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
  const HarmonicRegression fit =
      stages.lazy_arser.get(stages.design.times, period, period.centre())(gene.series.means);
  return {fit.curve.waves.front().period, fit.p_value};
}

std::vector<float> Analysis::calibrate(int missing, int block) const {
  return calibrate_block(stages_->evidence(), missing, block, stages_->settings.fit.seed);
}

}  // namespace gpcycle
