#include "study/comparison/comparer.hpp"

#include "base/indices.hpp"
#include "base/limits.hpp"
#include "base/sort.hpp"
#include "model/core/spectrum.hpp"
#include "model/differences/shares.hpp"
#include "study/comparison/rhythm_models.hpp"
#include "study/testing/test.hpp"

namespace gpcycle {
namespace {

// As a share of a gene's variance: a perfect sinusoid must not have a noise of 0.
constexpr double least_noise_share = 1e-10;

// What is left when every condition has a rhythm of its own.
Coefficients residual_of(const Coefficients& all) { return all.only({}, all.block - 1); }

// The same noise variance, known with fewer degrees of freedom.
Coefficients with_degrees(Coefficients all, const Coefficients& residual, double degrees) {
  all.squares -= (1 - degrees / residual.degrees) * residual.squares;
  all.degrees -= residual.degrees - degrees;
  return all;
}

// The period is chosen by what the conditions share. One chosen by how they differ would make them
// differ more than chance does.
const AtPeriod& period_for_tests(const std::vector<AtPeriod>& periods) {
  std::vector<double> logs(periods.size());
  for (std::size_t p = 0; p < logs.size(); ++p)
    logs[p] = std::log(periods[p].prior) + log_evidence_of_shared(periods[p].coefficients);
  return periods[std::ranges::max_element(logs) - logs.begin()];
}

Difference judge(const Coefficients& all, const Weighting& weighting,
                 std::span<const double> shapes, std::span<ConditionRhythm> rhythms,
                 std::span<PairChange> pairs) {
  const Coefficients residual = residual_of(all);
  const auto of = [&](std::span<const Index> tested) {
    return with_degrees(all.only(tested, all.block - 1), residual,
                        weighting.degrees_for(tested, residual.degrees));
  };
  std::vector<Index> every = indices<Index>(all.blocks());
  for (const Index c : every) {
    judge_rhythm(of(std::array{c}), rhythms[c]);
    if (c > 0) pairs[c - 1].difference = judge_difference(of(std::array<Index, 2>{0, c}), shapes);
  }
  return pairs.size() == 1 ? pairs.front().difference : judge_difference(of(every), shapes);
}

}  // namespace

// A gene with its conditions weighted, its nuisance taken out and the prior on its noise added.
class Comparer::Fit {
 public:
  Fit(const Comparer& comparer, const PreparedGene& gene)
      : noise(comparer.noise_of(gene)),
        weighting(noise, comparer.layout, comparer.settings.comparison),
        regression(gene.tested_values(), weighting.of_units.cwiseProduct(comparer.weights_),
                   comparer.layout.nuisance_of(gene), comparer.effects_),
        central(without_prior(comparer.central_waves_, comparer.layout)),
        residual(residual_of(central)),
        layout_(comparer.layout) {
    const auto& usual = comparer.usual_;
    if (!usual) return;
    const int degrees = residual.degrees >= 1 ? static_cast<int>(std::lround(residual.degrees)) : 0;
    added_degrees_ = usual->prior.degrees;
    added_squares_ = added_degrees_ * (*usual)(noise.level, gene.series.scale,
                                               {residual.squares / residual.degrees, degrees});
  }

  [[nodiscard]] Coefficients at(const Matrix& waves) const {
    Coefficients all = without_prior(waves, layout_);
    all.squares += added_squares_;
    all.degrees += added_degrees_;
    return all;
  }

  [[nodiscard]] Status status() const {
    if (central.squares < 1e-12) return Status::constant;
    return residual.degrees + added_degrees_ < 1 || central.degrees < limits::fewest_times - 1
               ? Status::too_few_times
               : Status::ok;
  }

  const ConditionNoise noise;
  const Weighting weighting;
  const Regression regression;
  const Coefficients central, residual;  // at the central period, and without the prior

 private:
  [[nodiscard]] Coefficients without_prior(const Matrix& waves,
                                           const ComparisonLayout& units) const {
    Coefficients all = regression.coefficients(waves, units.conditions, units.count);
    all.degrees -= noise.silent_degrees;
    return all;
  }

  const ComparisonLayout& layout_;
  double added_squares_ = least_noise_share, added_degrees_ = 0;
};

Comparer::Comparer(const AnalysisSettings& chosen)
    : settings(chosen),
      layout(settings),
      periods(trial_periods(layout.period, layout.record.width())),
      harmonics_(layout.separate_harmonics()),
      central_waves_(layout.waves_at(layout.period.centre())) {
  for (const double period : periods) waves_.push_back(layout.waves_at(period));
  if (const auto& noise = settings.context.noise) {
    use_weights(noise->weights);
    use_effects(noise->effects);
    use_prior(noise->variance);
  }
}

void Comparer::use_weights(const std::vector<double>& weights) {
  if (!weights.empty()) weights_ = as_vector(weights);
}

Vector Comparer::shapes_of(const PreparedGene& gene) const {
  const Fit fit(*this, gene);
  const Vector logs = shape_evidence(fit.at(central_waves_));
  return fit.status() == Status::ok && logs.allFinite() ? logs : Vector::Zero(logs.size());
}

void Comparer::use_prior(const VariancePrior& prior) {
  usual_.emplace(prior, static_cast<int>(layout.times.size()), least_noise_share);
}

GeneVariance Comparer::variance_of(const PreparedGene& gene) const {
  const Fit fit(*this, gene);
  const Coefficients& rest = fit.residual;
  return {fit.noise.level,
          std::log(std::max(rest.squares / rest.degrees, least_noise_share)) +
              2 * std::log(gene.series.scale),
          fit.status() == Status::constant ? 0 : static_cast<int>(std::lround(rest.degrees))};
}

Vector Comparer::period_evidence(const PreparedGene& gene) const {
  const Fit fit(*this, gene);
  Vector logs = Vector::Zero(std::ssize(periods) + 2);
  if (fit.status() != Status::ok) return logs;
  for (Index p = 0; p < std::ssize(periods); ++p) logs[p] = log_evidence_of_any(fit.at(waves_[p]));
  logs.tail(1)[0] = log_evidence_of_trend(fit.at(central_waves_));
  return logs;
}

ComparedGene Comparer::compare(std::span<const double> raw_values,
                               std::span<ConditionRhythm> rhythms,
                               std::span<PairChange> pairs) const {
  const PreparedGene gene = layout.prepare(raw_values, settings);
  ComparedGene result{gene.status, gene.series.samples};
  if (!result.fitted()) return result;
  result.mean = gene.series.centre;
  const auto status = attempt([&]() -> std::optional<Status> {
    const Fit fit(*this, gene);
    if (fit.status() != Status::ok) return fit.status();
    FittedGene fitted{gene, fit.regression, fit.weighting, likely_periods(fit)};
    // Within two cycles the central period fits any in a narrow range, and costs no choice. Its
    // misfit cancels only between conditions that cover the same span.
    const bool central = layout.spans_alike && !is_wide(layout.period) &&
                         layout.record.width() <= 2.25 * layout.period.centre();
    const Coefficients tested =
        central ? fit.at(central_waves_) : period_for_tests(fitted.periods).coefficients;
    sort_by(fitted.periods, &AtPeriod::chance, std::greater());
    std::erase_if(fitted.periods, [least = 0.03 * fitted.periods.front().chance](
                                      const AtPeriod& at) { return at.chance < least; });
    const Coefficients rest = residual_of(fitted.periods.front().coefficients);
    if (rest.degrees < 1 || residual_of(tested).degrees < 1) return Status::too_few_times;
    fitted.variance = rest.squares / rest.degrees;
    fitted.degrees = rest.degrees;
    estimate_rhythms(fitted, layout, rhythms, pairs);
    result.period = fitted.periods.front().period;
    result.difference =
        judge(tested, fit.weighting, settings.comparison.shape_shares, rhythms, pairs);
    return std::isfinite(result.difference.p_value + result.difference.log_bayes_factor +
                         as_vector(result.difference.log_models).sum())
               ? Status::ok
               : Status::fit_failed;
  });
  result.status = status.value_or(Status::fit_failed);
  if (result.fitted()) return result;
  std::ranges::fill(rhythms, ConditionRhythm());
  std::ranges::fill(pairs, PairChange());
  return {result.status, result.samples};
}

std::vector<AtPeriod> Comparer::likely_periods(const Fit& fit) const {
  const auto& shares = settings.comparison.period_shares;
  const double least = 0.01 * std::ranges::max(shares);
  std::vector<AtPeriod> likely;
  std::vector<double> logs;
  for (std::size_t p = 0; p < periods.size(); ++p) {
    stop_if_cancelled();
    if (shares[p] < least && !is_wide(layout.period)) continue;
    const AtPeriod& at =
        likely.emplace_back(AtPeriod{periods[p], shares[p], 0, &waves_[p], fit.at(waves_[p])});
    logs.push_back(std::log(shares[p]) + log_evidence_of_any(at.coefficients));
  }
  const double total = log_mean_exp(logs);
  for (std::size_t p = 0; p < likely.size(); ++p) likely[p].chance = std::exp(logs[p] - total);
  return likely;
}

}  // namespace gpcycle
