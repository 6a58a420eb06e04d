#include "study/comparison/weighting.hpp"

#include "model/core/spectrum.hpp"

namespace gpcycle {

ConditionNoise::ConditionNoise(const PreparedGene& gene, const ComparisonLayout& layout,
                               const Matrix& harmonics, const Vector& weights)
    : means(Vector::Zero(layout.count)),
      variances(means),
      degrees(means),
      level(gene.series.centre) {
  const Regression fit(gene.tested_values(), weights, stacked(layout.nuisance_of(gene), harmonics),
                       {});
  const Vector residuals = fit.residuals();
  const Vector shares = fit.residual_shares();
  Vector present = means;
  Eigen::ArrayXd lowest = Eigen::ArrayXd::Constant(layout.count, HUGE_VAL);
  Eigen::ArrayXd highest = -lowest;
  for (Index u = 0; u < residuals.size(); ++u) {
    if (std::isnan(gene.tested[u])) continue;
    const int c = layout.conditions[u];
    present[c] += 1;
    lowest[c] = std::min(lowest[c], gene.tested[u]);
    highest[c] = std::max(highest[c], gene.tested[u]);
    means[c] += gene.tested[u];
    variances[c] += residuals[u] * residuals[u];
    degrees[c] += shares[u];
  }
  means = gene.series.centre + gene.series.scale * means.cwiseQuotient(present).array();
  if (const auto silent = highest - lowest < 1e-9; silent.any() && !silent.all()) {
    present = silent.select(0, present);
    level = means.dot(present) / present.sum();
    means = silent.select(level, means);
    silent_degrees = std::round(silent.select(degrees, 0).sum());
    degrees = silent.select(0, degrees);
  }
  degrees = (degrees.array() > 0.5).select(degrees, 0);
  variances = (degrees.array() > 0).select(variances.cwiseQuotient(degrees), 0);
}

Vector ConditionNoise::usual(const std::vector<VariancePrior>& trends) const {
  Vector logs = Vector::Zero(means.size());
  for (Index c = 0; c < std::ssize(trends); ++c) logs[c] = trends[c].log_variance_at(means[c]);
  // A trend through genes of zeros could otherwise give one condition all the weight.
  constexpr double widest = 5;
  logs = logs.cwiseMax(logs.maxCoeff() - widest);
  return logs.array() - logs.mean();
}

NoiseRatios ConditionNoise::ratios(const std::vector<VariancePrior>& trends) const {
  return {variances.array() * (-usual(trends)).array().exp(), degrees};
}

Weighting::Weighting(const ConditionNoise& noise, const ComparisonLayout& layout,
                     const ComparisonContext& context)
    : of_units(std::ssize(layout.times)),
      information_(Vector::Zero(layout.count)),
      residual_shares_(noise.degrees / std::max(noise.degrees.sum(), 1.0)) {
  NoiseRatios::Posterior ratios = noise.ratios(context.trends).posterior(context.likeness_shares);
  const Vector weights = (-(noise.usual(context.trends) + ratios.means) / 2).array().exp();
  doubts_ = std::move(ratios.variances);
  for (Index u = 0; u < of_units.size(); ++u) {
    of_units[u] = weights[layout.conditions[u]];
    information_[layout.conditions[u]] += of_units[u] * of_units[u];
  }
}

// An error δ in a condition's log variance changes the statistic by δ times the condition's share
// of its null variance, and the pooled variance by δ times its share of the residuals. With more
// than two conditions the errors also make the contrasts unequal, which Welch's second term allows
// for.
double Weighting::degrees_for(std::span<const Index> tested, double degrees) const {
  const auto count = static_cast<double>(tested.size());
  double total = 0;
  for (const Index c : tested) total += information_[c];
  Vector shares = Vector::Zero(doubts_.size());
  double unequal = 0;
  for (const Index c : tested) {
    shares[c] = count == 1 ? 1 : (1 - information_[c] / total) / (count - 1);
    if (count > 2) unequal += shares[c] * doubts_[c] * (count - 2) / (count * count - 1) * 2;
  }
  return 2 / (2 / degrees + (shares - residual_shares_).cwiseAbs2().dot(doubts_) + unequal);
}

}  // namespace gpcycle
