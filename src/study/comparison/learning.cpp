#include "study/comparison/whole_genome.hpp"

#include "base/cancellation.hpp"
#include "base/indices.hpp"
#include "base/quantile.hpp"
#include "model/core/spectrum.hpp"
#include "model/differences/shares.hpp"

namespace gpcycle {
namespace {

using Genes = std::span<const PreparedGene>;

// This stage runs on one thread, and more genes than these would tell little more.
constexpr std::size_t most_genes_for_periods = 2'500;

// Within each condition, since the conditions' own noise is learnt gene by gene.
std::vector<double> learn_unit_weights(Genes genes, const ComparisonLayout& layout) {
  std::vector<double> weights =
      learn_sample_weights(genes, stacked(layout.nuisance, layout.separate_harmonics()));
  const Matrix members = indicators_of(layout.conditions);
  const Vector logs = as_vector(weights).array().log();
  const Vector means = members.lazyProduct(logs).cwiseQuotient(members.rowwise().sum());
  for (std::size_t u = 0; u < weights.size(); ++u)
    weights[u] /= std::exp(means[layout.conditions[u]]);
  return weights;
}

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
Terms learn_sample_effects(Genes genes, const Comparer& comparer, std::optional<int> factors,
                           std::size_t testable) {
  const ComparisonLayout& layout = comparer.layout;
  Vector weights(std::ssize(layout.times));
  std::vector<double> means;
  for (const PreparedGene& gene : genes) means.push_back(gene.series.centre);
  const double usual_mean = median(means);
  for (Index u = 0; u < weights.size(); ++u) {
    weights[u] =
        -comparer.settings.comparison.trends[layout.conditions[u]].log_variance_at(usual_mean) / 2;
  }
  weights = (weights.array() - weights.mean()).exp() * comparer.weights().array();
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
  return learn_noise(prepared, samples, differences, factors, testable).effects;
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

// The shares learnt are averaged with the usual ones, so that a shape which is rare in this genome
// is still looked for.
std::vector<double> learn_shapes(Genes genes, const Comparer& comparer) {
  const std::vector<double> imagined{20, 17, 2.8, 0.2};  // with no difference, and of each shape
  Matrix logs(std::ssize(genes), std::ssize(imagined));
  for (Index g = 0; g < logs.rows(); ++g) logs.row(g) = comparer.shapes_of(genes[g]);
  const std::vector<double> learnt = learn_shares(logs, imagined);
  std::vector<double> shares = comparer.settings.comparison.shape_shares;
  for (std::size_t s = 0; s < shares.size(); ++s)
    shares[s] = (shares[s] + learnt[s + 1] / (1 - learnt[0])) / 2;
  return shares;
}

}  // namespace

void learn_comparison(Survey& survey, const StudyDesign& design, Comparer& comparer,
                      AnalysisSettings& settings) {
  const Genes genes = survey.genes;
  const bool with_trend = means_are_levels(genes);
  NoiseModel& noise = settings.context.noise.emplace();
  if (design.weighs_samples() && !is_wide(comparer.layout.period))
    comparer.use_weights(noise.weights = learn_unit_weights(genes, comparer.layout));
  report_weights(noise.weights,
                 settings.replicates == Replicates::shared
                     ? replicate_groups(design.schedule, settings.conditions)
                     : indices<int>(settings.times.size()),
                 design, survey);
  learn_condition_noise(genes, with_trend, comparer, settings.comparison);
  comparer.use_effects(noise.effects = learn_sample_effects(genes, comparer, design.options.factors,
                                                            survey.testable));
  std::vector<GeneVariance> variances;
  for (const PreparedGene& gene : genes) variances.push_back(comparer.variance_of(gene));
  comparer.use_prior(noise.variance = prior_from(std::move(variances), with_trend));
  settings.comparison.period_shares =
      learn_periods(genes.first(std::min(genes.size(), most_genes_for_periods)), comparer);
  if (comparer.layout.harmonics > 1)
    settings.comparison.shape_shares =
        learn_shapes(genes.first(std::min(genes.size(), 2 * most_genes_for_periods)), comparer);
}

}  // namespace gpcycle
