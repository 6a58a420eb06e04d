#include "study/variance_prior.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <map>

#include "base/distributions.hpp"
#include "base/quantile.hpp"
#include "base/require.hpp"
#include "base/sort.hpp"

namespace gpcycle {
namespace {

// Past this the prior is as good as exact, and single precision would suffer.
constexpr double most_degrees = 200;

double trimmed_mean(std::vector<double> values) {
  const double low = quantile(values, 0.02);
  const double high = quantile(values, 0.98);
  double sum = 0;
  for (const double value : values) sum += std::clamp(value, low, high);
  return sum / static_cast<double>(values.size());
}

// A knot for each of up to 20 equal bins. The logarithm of χ²/d falls short of 0 by
// log(d/2) − ψ(d/2), which matters where gaps make d differ between genes.
void fit_trend(std::vector<GeneVariance> genes, bool with_trend, VariancePrior& prior) {
  sort_by(genes, &GeneVariance::mean);
  const std::size_t bins = with_trend ? std::clamp<std::size_t>(genes.size() / 50, 1, 20) : 1;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const std::size_t first = bin * genes.size() / bins;
    const std::size_t end = (bin + 1) * genes.size() / bins;
    std::vector<double> unbiased;
    for (std::size_t i = first; i < end; ++i) {
      const double half = genes[i].degrees / 2.0;
      unbiased.push_back(genes[i].log_variance + std::log(half) - digamma(half));
    }
    prior.means.push_back(genes[(first + end) / 2].mean);
    prior.log_variances.push_back(trimmed_mean(std::move(unbiased)));
  }
}

// A gene's variance over the trend is e^shift times an F variable with its own d and the prior's
// d₀ degrees of freedom. With w = d · ratio / (d₀ e^shift), its log likelihood is
//   (d/2) log w − ((d + d₀)/2) log(1 + w) − log B(d/2, d₀/2),
// whose slope in the shift is bounded, so that no gene can pull far.
class Spread {
 public:
  Spread(std::span<const GeneVariance> genes, const VariancePrior& trend) {
    std::vector<std::pair<double, int>> all;
    for (const GeneVariance& gene : genes) {
      all.emplace_back(gene.log_variance - trend.log_variance_at(gene.mean), gene.degrees);
    }
    std::ranges::sort(all);
    // Even quantiles stand for all the genes, and the farthest few are drawn in.
    const std::size_t outliers = std::max<std::size_t>(all.size() / 500, 1);
    const double high = all[all.size() - 1 - std::min(outliers, all.size() / 2)].first;
    const double low = std::min(all[all.size() / 2].first - 12, high);
    const std::size_t kept = std::min<std::size_t>(all.size(), 6000);
    for (std::size_t i = 0; i < kept; ++i) {
      const auto [log_ratio, degrees] = all[(2 * i + 1) * all.size() / (2 * kept)];
      squares_[degrees].push_back(degrees * std::exp(std::clamp(log_ratio, low, high)));
    }
  }

  // Newton's method, on a likelihood that is concave in the shift.
  [[nodiscard]] double best_shift(double prior_degrees) const {
    double shift = 0;
    for (int round = 0; round < 50; ++round) {
      const double scale = prior_degrees * std::exp(shift);
      double slope = 0;
      double curvature = 0;
      for (const auto& [degrees, list] : squares_) {
        for (const double squares : list) {
          const double share = squares / (squares + scale);
          slope += (degrees + prior_degrees) * share - degrees;
          curvature += (degrees + prior_degrees) * share * (1 - share);
        }
      }
      const double step = std::clamp(slope / std::max(curvature, 1e-12), -1.0, 1.0);
      shift += step;
      if (std::abs(step) < 1e-7) break;
    }
    return shift;
  }

  [[nodiscard]] double deviance(double prior_degrees) const {
    const double scale = prior_degrees * std::exp(best_shift(prior_degrees));
    double sum = 0;
    for (const auto& [degrees, list] : squares_) {
      const double log_beta =
          std::lgamma(prior_degrees / 2) - std::lgamma((degrees + prior_degrees) / 2);
      sum += static_cast<double>(list.size()) * (2 * log_beta + degrees * std::log(scale));
      for (const double squares : list)
        sum += (degrees + prior_degrees) * std::log1p(squares / scale);
    }
    return sum;
  }

 private:
  std::map<int, std::vector<double>> squares_;  // d · ratio, by d
};

}  // namespace

double VariancePrior::log_variance_at(double mean) const {
  require(!means.empty() && means.size() == log_variances.size(),
          "a variance prior needs a knot, and a variance for each");
  const auto above = std::ranges::upper_bound(means, mean) - means.begin();
  if (above == 0) return log_variances.front();
  if (above == std::ssize(means)) return log_variances.back();
  return std::lerp(log_variances[above - 1], log_variances[above],
                   (mean - means[above - 1]) / (means[above] - means[above - 1]));
}

VariancePrior fit_variance_prior(std::span<const GeneVariance> genes, bool with_trend) {
  require(!genes.empty() && std::ranges::all_of(genes,
                                                [](const GeneVariance& gene) {
                                                  return std::isfinite(gene.mean) &&
                                                         std::isfinite(gene.log_variance) &&
                                                         gene.degrees > 0;
                                                }),
          "a variance prior needs genes, each with finite values and a degree of freedom");
  VariancePrior prior;
  fit_trend({genes.begin(), genes.end()}, with_trend, prior);
  const Spread spread(genes, prior);
  // A few genes cannot show that variances are equal, so they bound the degrees too.
  const double most = std::clamp(static_cast<double>(genes.size()) / 2, 1.0, most_degrees);
  prior.degrees =
      std::exp(boost::math::tools::brent_find_minima(
                   [&](double log_degrees) { return spread.deviance(std::exp(log_degrees)); },
                   std::log(0.2), std::log(most), 12)
                   .first);
  const double shift = spread.best_shift(prior.degrees);
  for (double& log_variance : prior.log_variances) log_variance += shift;
  return prior;
}

}  // namespace gpcycle
