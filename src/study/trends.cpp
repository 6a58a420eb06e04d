#include "study/trends.hpp"

#include <algorithm>
#include <cmath>

#include "base/cancellation.hpp"
#include "model/evidence/evidence.hpp"
#include "study/noise_model.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t most_genes_for_trends = 5000;
// Rhythms that are not sinusoids pass for trends in about this share of genes.
constexpr double least_share = 0.03;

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

double learn_trend_share(std::span<const PreparedGene> genes, const Design& design,
                         const AnalysisSettings& settings) {
  const TestedSamples tested(design, settings);
  if (shows_drift(tested.design, settings.bounds.period) || !settings.context.noise) return 0;
  const Evidence evidence = evidence_for(tested, settings);
  const PriorScale prior_scale(tested, *settings.context.noise);
  std::vector<std::size_t> nulls{0};  // white noise, then the trends
  for (std::size_t b = 0; b < evidence.mixture().backgrounds.size(); ++b) {
    if (evidence.mixture().backgrounds[b].trend) nulls.push_back(b);
  }

  Matrix likelihoods(std::min(genes.size(), most_genes_for_trends), nulls.size() + 1);
  Evidence::Assessment assessment;
  for (Index g = 0; g < likelihoods.rows(); ++g) {
    stop_if_cancelled();
    std::vector<double> values = genes[g].tested;
    const double unit = prior_scale(genes[g]);
    for (double& value : values) value /= unit;
    evidence.assess(values, assessment);
    auto row = likelihoods.row(g).array();
    for (Index i = 0; i < std::ssize(nulls); ++i) row[i] = assessment.log_backgrounds[nulls[i]];
    row[std::ssize(nulls)] = assessment.log_rhythm;
    row = (row - row.maxCoeff()).exp().eval();
    if (!row.allFinite()) row.setOnes();
  }
  const Vector shares = mixing_shares(likelihoods).head(std::ssize(nulls));
  const double share = 1 - shares[0] / shares.sum();
  return share >= least_share ? std::min(share, 0.5) : 0;
}

}  // namespace gpcycle
