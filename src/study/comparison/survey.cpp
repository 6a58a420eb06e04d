#include "study/comparison/survey.hpp"

#include "base/errors.hpp"
#include "base/quantile.hpp"
#include "model/core/spectrum.hpp"
#include "model/differences/shares.hpp"
#include "study/comparison/cautions.hpp"
#include "study/comparison/comparer.hpp"
#include "study/noise_model.hpp"
#include "study/sample_checks.hpp"
#include "study/scan.hpp"
#include "study/size_factors.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
namespace {

using Genes = std::span<const UnitValues>;

// This stage runs on one thread, and more genes than these would tell little more.
constexpr std::size_t most_genes = 12'000, most_genes_for_periods = 2'500;

std::vector<PreparedGene> as_prepared(Genes genes) {
  std::vector<PreparedGene> prepared;
  for (const UnitValues& gene : genes) {
    prepared.push_back(
        {gene.samples, gene.series, Status::ok, {gene.values.begin(), gene.values.end()}});
  }
  return prepared;
}

VariancePrior fit_prior(std::vector<GeneVariance> variances, bool with_trend) {
  std::erase_if(variances, [](const GeneVariance& gene) {
    return gene.degrees < 1 || !std::isfinite(gene.log_variance);
  });
  if (variances.empty())
    refuse("no gene has enough values to measure its noise. Give --evidence gene");
  return fit_variance_prior(variances, with_trend);
}

// Each condition's usual noise, and how closely a gene's conditions keep to it.
void learn_condition_noise(Genes genes, bool with_trend, ComparisonSettings& settings) {
  const Comparer comparer(settings);
  std::vector<ConditionNoise> noises;
  for (const UnitValues& gene : genes) noises.push_back(comparer.noise_of(gene));
  ComparisonContext& context = settings.context;
  for (Index c = 0; c < comparer.layout.count; ++c) {
    std::vector<GeneVariance> variances;
    for (std::size_t g = 0; g < genes.size(); ++g) {
      const double variance =
          std::max(noises[g].variances[c], 1e-4 * noises[g].variances.maxCoeff());
      variances.push_back({noises[g].means[c],
                           std::log(variance) + 2 * std::log(genes[g].series.scale),
                           static_cast<int>(std::lround(noises[g].degrees[c]))});
    }
    context.trends.push_back(fit_prior(std::move(variances), with_trend));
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
Terms learn_sample_effects(Genes genes, const ComparisonSettings& settings,
                           std::optional<int> factors) {
  const ComparisonLayout layout(settings);
  Vector weights(std::ssize(layout.times));
  std::vector<double> means;
  for (const UnitValues& gene : genes) means.push_back(gene.series.centre);
  const double usual_mean = median(means);
  for (Index u = 0; u < weights.size(); ++u) {
    weights[u] = -settings.context.trends[layout.conditions[u]].log_variance_at(usual_mean) / 2;
  }
  weights = (weights.array() - weights.mean()).exp();
  std::vector<PreparedGene> prepared = as_prepared(genes);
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

VariancePrior learn_pooled_noise(Genes genes, bool with_trend, const ComparisonSettings& settings) {
  const Comparer comparer(settings);
  std::vector<GeneVariance> variances;
  for (const UnitValues& gene : genes) variances.push_back(comparer.variance_of(gene));
  return fit_prior(std::move(variances), with_trend);
}

// The usual prior counts for twenty genes.
std::vector<double> learn_periods(Genes genes, const ComparisonSettings& settings) {
  const Comparer comparer(settings);
  std::vector<double> imagined = settings.context.period_shares;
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

ComparisonSurvey::ComparisonSurvey(const GeneSource& source, const ComparisonPlan& plan)
    : settings(plan.settings) {
  Scan scan(source, plan.common);
  checks = scan.checks;
  missing_cells = scan.missing_cells;
  warnings = std::move(scan.warnings);
  std::vector<double>& factors = settings.analysis.context.size_factors;
  if (settings.analysis.counts)
    factors = size_factors(scan.values, plan.common, plan.terms, warnings);
  for (std::size_t i = 0; i < factors.size(); ++i) checks.samples[i].size_factor = factors[i];

  const ComparisonLayout layout(settings);
  std::vector<UnitValues> genes;
  for (std::size_t at = 0; at < scan.values.size() && genes.size() < most_genes;
       at += source.samples()) {
    stop_if_cancelled();
    UnitValues gene =
        layout.prepare(std::span(scan.values).subspan(at, source.samples()), settings.analysis);
    gene.series.times = gene.series.means = {};  // only its centre and scale are needed here
    if (gene.status == Status::ok) genes.push_back(std::move(gene));
  }
  const std::vector<PreparedGene> prepared = as_prepared(genes);
  for (std::string& warning : check_samples(prepared, plan.common, plan.terms, checks)) {
    warnings.push_back(std::move(warning));
  }
  if (settings.analysis.replicates == Replicates::independent && checks.time_variance_ratio > 2) {
    warnings.emplace_back(shared_noise_warning);
  }

  ComparisonContext& context = settings.context;
  context.period_shares = period_priors(trial_periods(layout.period, layout.record.width()),
                                        layout.period, prior_for(layout.period, true));
  std::ranges::move(comparison_cautions(genes, settings, plan.conditions),
                    std::back_inserter(warnings));
  if (!learns_from_genome(scan, plan.common, genes.size(), notes, warnings)) return;
  const bool with_trend = means_are_levels(prepared);
  learn_condition_noise(genes, with_trend, settings);
  context.effects = learn_sample_effects(genes, settings, plan.common.options.factors);
  context.variance = learn_pooled_noise(genes, with_trend, settings);
  context.period_shares =
      learn_periods(Genes(genes).first(std::min(genes.size(), most_genes_for_periods)), settings);
}

}  // namespace gpcycle
