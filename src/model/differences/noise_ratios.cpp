#include "model/differences/noise_ratios.hpp"

#include "base/distributions.hpp"

namespace gpcycle {
namespace {

// A condition whose values are all alike, as zero counts are, is quiet but not infinitely so.
constexpr double least_ratio = 0.01;

}  // namespace

// Given the level S and the likeness a, a variance s² with d degrees of freedom has the likelihood
// Γ((a + d)/2) / Γ(a/2) · (aS)^(a/2) / (aS + ds²)^((a + d)/2), and the true one is then a scaled
// inverse χ² with a + d degrees and the sum of squares aS + ds². The level has a flat prior in its
// logarithm, and is summed over a grid about the mode.
NoiseRatios::NoiseRatios(const Vector& variances, const Vector& degrees)
    : log_likelihoods_(Vector::Zero(likenesses.size())),
      means_(Matrix::Zero(likenesses.size(), degrees.size())),
      squares_(means_) {
  constexpr int reach = 4;
  const Eigen::ArrayXd d = degrees;
  const double pooled = d.sum() > 0.5 ? std::max(variances.dot(degrees) / d.sum(), 1e-100) : 0;
  const Eigen::ArrayXd sums =
      pooled > 0 ? Eigen::ArrayXd(d * (variances.array() / pooled).max(least_ratio)) : d;
  for (Index k = 0; k < means_.rows(); ++k) {
    const double a = likenesses[k];
    const Eigen::ArrayXd half = (a + d) / 2;
    squares_.row(k) = half.unaryExpr(&trigamma);
    if (pooled == 0) continue;
    double mode = 1;
    for (int round = 0; round < 8; ++round) {
      mode = (sums / (a * mode + sums)).sum() / (d / (a * mode + sums)).sum();
    }
    const double step = std::sqrt(1 / (a * d / (a + d) / 2).sum());
    const Eigen::ArrayXd bias = half.unaryExpr(&digamma);
    const double at_mode = a / 2 * static_cast<double>(d.size()) * std::log(a * mode) -
                           (half * (a * mode + sums).log()).sum();
    Eigen::ArrayXd first = Eigen::ArrayXd::Zero(d.size());
    Eigen::ArrayXd second = first;
    Eigen::ArrayXd logs(d.size());
    double total = 0;
    for (int point = -reach; point <= reach; ++point) {
      const double level = a * mode * std::exp(point * step);
      logs = (level + sums).log();
      const double weight = std::exp(a / 2 * static_cast<double>(d.size()) * std::log(level) -
                                     (half * logs).sum() - at_mode);
      logs -= bias;
      logs -= logs.mean();
      first += weight * logs;
      second += weight * logs.square();
      total += weight;
    }
    means_.row(k) = first / total;
    squares_.row(k) += (second / total).matrix().transpose();
    log_likelihoods_[k] =
        at_mode + std::log(total * step) +
        half.unaryExpr([&](double x) { return log_gamma(x) - log_gamma(a / 2); }).sum();
  }
}

NoiseRatios::Posterior NoiseRatios::posterior(const std::vector<double>& shares) const {
  Vector weights =
      as_vector(shares).array() * (log_likelihoods_.array() - log_likelihoods_.maxCoeff()).exp();
  weights /= weights.sum();
  const Vector means = means_.transpose().lazyProduct(weights);
  return {means, (squares_.transpose().lazyProduct(weights) - means.cwiseAbs2()).cwiseMax(0)};
}

}  // namespace gpcycle
