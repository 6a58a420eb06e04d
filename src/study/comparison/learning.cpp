#include "study/comparison/whole_genome.hpp"

#include "base/cancellation.hpp"
#include "base/quantile.hpp"
#include "model/core/spectrum.hpp"
#include "model/differences/shares.hpp"

namespace gpcycle {
namespace {

using Genes = std::span<const PreparedGene>;

// This stage runs on one thread, and more genes than these would tell little more.
constexpr std::size_t most_genes_for_periods = 2'500;

// Each condition's usual noise, and how closely a gene's conditions keep to it.
void learn_condition_noise(Genes genes, bool with_trend, const Comparer& comparer,
                           ComparisonContext& context) {
  std::vector<ConditionNoise> noises;
  for (const PreparedGene& gene : genes) noises.push_back(comparer.noise_of(gene));
  for (Index c = 0; c < comparer.layout.count; ++c) {
    std::vector<GeneVariance> variances;
    for (std::size_t g = 0; g < genes.size(); ++g) {
      const double variance =
          std::max(noises[g].variances[c], 1e-4 * noises[g].variances.maxCoeff());
      variances.push_back({noises[g].means[c],
                           std::log(variance) + 2 * std::log(genes[g].series.scale),
                           static_cast<int>(std::lround(noises[g].degrees[c]))});
    }
    context.trends.push_back(prior_from(std::move(variances), with_trend));
  }
  Matrix logs(std::ssize(genes), NoiseRatios::likenesses.size());
  for (Index g = 0; g < logs.rows(); ++g) {
    stop_if_cancelled();
    logs.row(g) = noises[g].ratios(context.trends).log_likelihoods();
  }
  context.likeness_shares = learn_shares(logs, std::vector<double>(logs.cols(), 2));
}

// As in `run`, with the shared rhythm as nuisance and the differences in the sinusoids' place. Each
// condition is first scaled by its usual noise, or a noisy one would pass for an effect.
Terms learn_sample_effects(Genes genes, const Comparer& comparer, std::optional<int> factors) {
  const ComparisonLayout& layout = comparer.layout;
  Vector weights(std::ssize(layout.times));
  std::vector<double> means;
  for (const PreparedGene& gene : genes) means.push_back(gene.series.centre);
  const double usual_mean = median(means);
  for (Index u = 0; u < weights.size(); ++u) {
    weights[u] =
        -comparer.settings.comparison.trends[layout.conditions[u]].log_variance_at(usual_mean) / 2;
  }
  weights = (weights.array() - weights.mean()).exp();
  std::vector<PreparedGene> prepared(genes.begin(), genes.end());
  for (PreparedGene& gene : prepared) {
    for (Index u = 0; u < weights.size(); ++u) gene.tested[u] *= weights[u];
  }
  const Matrix shared =
      layout.waves_at(layout.period.centre()).leftCols(2 * layout.harmonics).transpose();
  const TestedSamples samples(Design(layout.times),
                              stacked(layout.nuisance, shared) * weights.asDiagonal());
  Matrix sinusoids(2 * layout.count, weights.size());
  const Matrix separate = layout.separate_harmonics();
  for (Index c = 0; c < layout.count; ++c)
    sinusoids.middleRows(2 * c, 2) = separate.middleRows(2 * c * layout.harmonics, 2);
  RhythmSpace differences(
      Contrasts(weights.size(), samples.nuisance, sinusoids * weights.asDiagonal()).basis());
  differences.whole = !is_wide(layout.period);
  return learn_noise(prepared, samples, differences, factors).effects;
}

// The usual prior counts for twenty genes.
std::vector<double> learn_periods(Genes genes, const Comparer& comparer) {
  std::vector<double> imagined = comparer.settings.comparison.period_shares;
  if (imagined.size() == 1) return imagined;
  for (double& share : imagined) share *= 20;
  imagined.insert(imagined.end(), {20, 2});
  Matrix logs(std::ssize(genes), std::ssize(imagined));
  for (Index g = 0; g < logs.rows(); ++g) logs.row(g) = comparer.period_evidence(genes[g]);
  std::vector<double> shares = learn_shares(logs, imagined);
  shares.resize(comparer.periods.size());
  return shares;
}

}  // namespace

void learn_comparison(Genes genes, std::optional<int> factors, Comparer& comparer,
                      AnalysisSettings& settings) {
  const bool with_trend = means_are_levels(genes);
  learn_condition_noise(genes, with_trend, comparer, settings.comparison);
  NoiseModel& noise = settings.context.noise.emplace();
  comparer.use_effects(noise.effects = learn_sample_effects(genes, comparer, factors));
  std::vector<GeneVariance> variances;
  for (const PreparedGene& gene : genes) variances.push_back(comparer.variance_of(gene));
  comparer.use_prior(noise.variance = prior_from(std::move(variances), with_trend));
  settings.comparison.period_shares =
      learn_periods(genes.first(std::min(genes.size(), most_genes_for_periods)), comparer);
}

}  // namespace gpcycle
