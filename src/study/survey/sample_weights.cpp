#include "study/survey/noise_model.hpp"

#include "base/cancellation.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_genes_for_weights = 5000;

// For each sample, its mean squared residual over what these weights would lead one to expect, and
// the sampling variance of that ratio's logarithm. Every gene counts alike, however noisy it is.
std::pair<Eigen::ArrayXd, Eigen::ArrayXd> excess_squares(std::span<const PreparedGene> genes,
                                                         const Contrasts& rest) {
  const Vector complete = rest.residual_shares();
  // One imagined gene that is as expected settles a sample that has no residual.
  Eigen::ArrayXd found = Eigen::ArrayXd::Ones(complete.size());
  Eigen::ArrayXd expected = found;
  Vector residuals;
  for (const PreparedGene& gene : genes) {
    stop_if_cancelled();
    const Reduced reduced = rest.reduce(gene.tested, &residuals);
    if (reduced.degrees < 1 || reduced.squares < 1e-9) continue;
    found += residuals.array().square() * (reduced.degrees / reduced.squares);
    expected += (gene.gaps() == 0 ? complete : rest.residual_shares(gene.tested)).array();
  }
  return {found / expected, 2 / expected};
}

}  // namespace

// After Ritchie et al. (2006). The variances are drawn towards one another by as much as chance
// alone scatters them. Only their square roots are used, since part of what sets a sample apart is
// the overtones of real rhythms.
std::vector<double> learn_sample_weights(std::span<const PreparedGene> genes, const Matrix& terms) {
  const auto samples = std::ssize(genes.front().tested);
  // A gene's gaps cost their number times the samples.
  const std::size_t most = std::clamp<std::size_t>(200'000 / samples, 200, most_genes_for_weights);
  genes = genes.first(std::min(genes.size(), most));
  Eigen::ArrayXd logs = Eigen::ArrayXd::Zero(samples);
  double chance = 0;
  for (int round = 0; round < 3; ++round) {
    const auto [ratios, doubts] =
        excess_squares(genes, Contrasts(samples, terms, {}, (-logs / 2).exp()));
    logs += ratios.log();
    logs = (logs - logs.mean()).max(-3.0).min(6.0);
    chance = doubts.minCoeff();
  }
  logs *= std::max(0.0, 1 - chance / std::max(logs.square().mean(), 1e-12));
  const Eigen::ArrayXd weights = (-(logs - logs.mean()) / 4).exp();
  return {weights.begin(), weights.end()};
}

}  // namespace gpcycle
