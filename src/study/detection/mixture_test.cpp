#include "study/detection/mixture_test.hpp"

#include <fmt/format.h>

namespace gpcycle {
namespace {

constexpr std::size_t most_genes_for_trends = 5000;
// Rhythms that are not sinusoids pass for trends in about this share of genes.
constexpr double least_trend_share = 0.03;

// The shares that make the genes likeliest, by expectation and maximisation.
// `likelihoods` is genes × classes, and each row may have a scale of its own.
Vector mixing_shares(const Matrix& likelihoods) {
  const auto classes = static_cast<double>(likelihoods.cols());
  Vector shares = Vector::Constant(likelihoods.cols(), 1 / classes);
  for (int step = 0; step < 200; ++step) {
    const Vector inverse_totals = likelihoods.lazyProduct(shares).cwiseInverse();
    shares = shares.cwiseProduct(likelihoods.transpose().lazyProduct(inverse_totals)).eval();
    shares /= shares.sum();
  }
  return shares;
}

}  // namespace

int MixtureTest::algorithm_version() const {
  return tested_.design.times == schedule_.times ? 2 : 5;
}

void MixtureTest::learn_from(Survey& survey, const StudyDesign& design) {
  if (tested_.design.times != schedule_.times)
    survey.notes.push_back(
        fmt::format("For the test, the {} times were put in {} groups of neighbours.",
                    schedule_.times.size(), tested_.design.times.size()));
  if (settings.evidence != EvidenceFrom::genome) return;
  NoiseModel& noise = settings.context.noise.emplace(
      learn_noise(survey.genes, tested_, {tested_.design, tested_.nuisance, settings.bounds.period},
                  design.options.factors));
  if (shows_drift(tested_.design, settings.bounds.period)) return;
  noise.trend_share = learn_trend_share(survey.genes);
  if (noise.trend_share == 0) return;
  survey.notes.push_back(fmt::format(
      "About {:.0f}% of the genes without a rhythm rise or fall through the record, so a rhythm "
      "that looks like a trend needs more evidence.",
      100 * noise.trend_share));
}

// A record that is too short for drift to have a prior of its own gets one for trends: their share
// of the genes without a rhythm, unless they are rare.
double MixtureTest::learn_trend_share(std::span<const PreparedGene> genes) const {
  const Evidence trendless = new_evidence();
  std::vector<std::size_t> nulls{0};  // white noise, then the trends
  for (std::size_t b = 0; b < trendless.mixture().backgrounds.size(); ++b) {
    if (trendless.mixture().backgrounds[b].trend) nulls.push_back(b);
  }
  Matrix likelihoods(std::min(genes.size(), most_genes_for_trends), nulls.size() + 1);
  Evidence::Assessment assessment;
  for (Index g = 0; g < likelihoods.rows(); ++g) {
    stop_if_cancelled();
    assess(trendless, genes[g], assessment);
    auto row = likelihoods.row(g).array();
    for (Index i = 0; i < std::ssize(nulls); ++i) row[i] = assessment.log_backgrounds[nulls[i]];
    row[std::ssize(nulls)] = assessment.log_rhythm;
    row = (row - row.maxCoeff()).exp().eval();
    if (!row.allFinite()) row.setOnes();
  }
  const Vector shares = mixing_shares(likelihoods).head(std::ssize(nulls));
  const double share = 1 - shares[0] / shares.sum();
  return share >= least_trend_share ? std::min(share, 0.5) : 0;
}

Evidence MixtureTest::new_evidence() const {
  const auto& learnt = settings.context.noise;
  const Range period = settings.bounds.period;
  SampleNoise noise{tested_.nuisance};
  if (learnt) noise = {tested_.nuisance, as_matrix(learnt->effects), learnt->variance.degrees};
  return {tested_.design,
          {settings.model, tested_.design, period, prior_for(period, learnt.has_value()),
           learnt ? learnt->trend_share : 0},
          std::move(noise)};
}

const RhythmEstimator& MixtureTest::estimator() const {
  return estimator_.get([&] { return RhythmEstimator(evidence(), settings.fit.seed); });
}

const std::optional<PriorScale>& MixtureTest::prior_scale() const {
  return prior_scale_.get([&] {
    const auto& noise = settings.context.noise;
    return noise ? std::optional(PriorScale(tested_, *noise)) : std::nullopt;
  });
}

double MixtureTest::assess(const Evidence& with, const PreparedGene& gene,
                           Evidence::Assessment& out) const {
  if (with.noise().plain()) {
    const bool as_sampled = tested_.design.slots == schedule_.slots;
    with.assess(as_sampled ? gene.series : summarise(tested_.design, gene.tested), out);
    return 1;
  }
  const auto& scale = prior_scale();
  const double unit = scale ? (*scale)(gene) : 1;
  std::vector<double> values = gene.tested;
  for (double& value : values) value /= unit;
  with.assess(values, out);
  return unit;
}

FoundRhythm MixtureTest::find(const PreparedGene& gene, Times grid) const {
  thread_local Evidence::Assessment assessment;
  const double unit = assess(evidence(), gene, assessment);
  RhythmFit fit = estimator()(assessment);
  fit.coefficients *= unit;
  fit.rhythm.amplitude = scaled(fit.rhythm.amplitude, unit);
  return {assessment.log_bayes_factor(),
          evidence().mixture().strict_discount(assessment.log_backgrounds), assessment.shared_noise,
          std::move(fit), Vector::Zero(std::ssize(grid))};
}

void MixtureTest::finish(Results& results, const Checks& checks, Progress& progress) const {
  const auto tested = static_cast<double>(results.calls.fitted);
  double shared = 0;
  for (const GeneResult& gene : results.genes) shared += gene.fitted() ? gene.shared_noise : 0;
  const bool apart = schedule_.replicated() && settings.replicates == Replicates::independent;
  const bool agree = shared == 0 ? checks.time_variance_ratio > 2 : shared > 0.35 * tested;
  if (apart && tested >= 50 && agree) progress.warn(std::string(shared_noise_warning));
}

}  // namespace gpcycle
