#include "study/survey/noise_model.hpp"

#include "base/cancellation.hpp"
#include "base/distributions.hpp"
#include "base/errors.hpp"
#include "base/quantile.hpp"
#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

// In a genome without rhythms. At full strength the effects would take rhythm away with them.
constexpr double effect_strength = 0.6;
// As a share of a gene's variance: a perfect sinusoid must not have a noise of 0.
constexpr double least_variance = 1e-6;

VariancePrior learn_variance(std::span<const PreparedGene> genes, const NoiseMeter& meter) {
  std::vector<GeneVariance> variances;
  for (const PreparedGene& gene : genes) {
    stop_if_cancelled();
    const auto [variance, degrees] = meter(gene.tested);
    variances.push_back(
        {gene.series.centre,
         std::log(std::max(variance, least_variance)) + 2 * std::log(gene.series.scale), degrees});
  }
  return prior_from(std::move(variances), means_are_levels(genes));
}

// Regresses each column of `responses` on `loadings`, a row for each gene. Rows that fit badly
// lose their weight, so that rhythmic genes do not pull.
Matrix robust_slopes(const Matrix& loadings, const Matrix& responses) {
  Vector weights = Vector::Ones(loadings.rows());
  Matrix slopes;
  for (int round = 0; round < 10; ++round) {
    stop_if_cancelled();
    const Matrix weighted = weights.asDiagonal() * loadings;
    slopes = cross(inverse_of(cross(weighted, loadings)), cross(weighted, responses));
    const Vector misfit = (responses - loadings.lazyProduct(slopes)).rowwise().squaredNorm();
    weights = (1 + misfit.array() / (2.0 * static_cast<double>(responses.cols()))).inverse();
  }
  return slopes;
}

// For each gene, the squares that white noise leaves along each direction, and then in all.
// Gaps take more from some directions than from others.
Matrix white_squares(std::span<const PreparedGene> genes, const Contrasts& rest,
                     const Matrix& weighted) {
  const Matrix directions = rest.unweighted(weighted);
  const Index count = directions.rows();
  Matrix squares = Matrix::Ones(std::ssize(genes), count + 1);
  squares.col(count).setConstant(rest.degrees());
  std::vector<double> seen(directions.cols());
  for (Index g = 0; g < squares.rows(); ++g) {
    stop_if_cancelled();
    for (Index k = 0; k < count && genes[g].gaps() > 0; ++k) {
      for (Index i = 0; i < directions.cols(); ++i) {
        seen[i] = std::isnan(genes[g].tested[i]) ? no_value : directions(k, i);
      }
      const Reduced reduced = rest.reduce(seen);
      squares(g, k) = reduced.squares;
      squares(g, count) = reduced.degrees;
    }
  }
  return squares;
}

// The variance along each direction over that of the rest, less the (1 + √(d/G))² that chance gives
// G genes in d dimensions. Both arguments are laid out as white_squares lays them.
Vector excess_variances(const Matrix& squares, const Matrix& expected) {
  const Index count = squares.cols() - 1;
  const auto genes = static_cast<double>(squares.rows());
  const Vector found = squares.colwise().sum();
  const Vector white = expected.colwise().sum();
  const double other_degrees = white[count] - white.head(count).sum();
  if (other_degrees < genes / 2) return Vector::Zero(count);
  const double others = std::max((found[count] - found.head(count).sum()) / other_degrees, 1e-12);
  const double chance = 1 + std::sqrt(white[count]) / genes;
  const Vector along = found.head(count).cwiseQuotient(white.head(count).cwiseMax(1e-12));
  return (along.array() / others - chance * chance).cwiseMax(0);
}

// Twice the share of the genes whose moderated F test has a p-value over a half. Each row has a
// gene's coefficients over its noise SD, which has these degrees of freedom.
double share_of_nulls(const Matrix& coefficients, double degrees) {
  const auto terms = static_cast<double>(coefficients.cols());
  const double middle = terms * fisher_quantile(terms, degrees, 0.5);
  const auto dull = (coefficients.rowwise().squaredNorm().array() < middle).count();
  return std::min(2 * static_cast<double>(dull) / static_cast<double>(coefficients.rows()), 1.0);
}

// The leading singular vectors of the genes' standardised residuals are the effects as far as
// residuals show them. Only the genes with the weakest sinusoids have a say in these: an effect
// touches them too, whereas the overtones of rhythms that peak together would pass for one.
//
// Choosing the quiet genes understates an effect's variance, so that is taken from all genes, but
// at most four times over. The effect reaches into the sinusoids' plane too, by the slope of the
// genes' sinusoids on their loadings.
//
// Where most genes are rhythmic even the quiet ones have overtones, and that reach would take
// signal away. So the effects' strength goes with the square of the share of genes without a
// rhythm.
Terms learn_effects(std::span<const PreparedGene> genes, const TestedSamples& samples,
                    const NoiseModel& model, int count, double trust) {
  const Matrix rhythms = as_matrix(model.rhythms);
  const Index n = samples.design.samples();
  const Contrasts sinusoids(n, samples.nuisance, rhythms, as_vector(model.weights));
  const Contrasts rest(n, stacked(samples.nuisance, rhythms), {}, as_vector(model.weights));
  Matrix residuals(std::ssize(genes), n);
  Matrix coefficients(std::ssize(genes), sinusoids.basis().rows());
  std::vector<double> strengths;
  const UsualVariance usual_variance(model.variance, 0, least_variance);
  Vector residual;
  for (Index g = 0; g < residuals.rows(); ++g) {
    stop_if_cancelled();
    const Reduced reduced = rest.reduce(genes[g].tested, &residual);
    const double usual = usual_variance(genes[g].series.centre, genes[g].series.scale);
    const double prior_degrees = model.variance.degrees;
    const double sd =
        std::sqrt((prior_degrees * usual + reduced.squares) / (prior_degrees + reduced.degrees));
    residuals.row(g) = residual / sd;
    coefficients.row(g) = sinusoids.reduce(genes[g].tested).values / sd;
    strengths.push_back(coefficients.row(g).squaredNorm() * sd * sd / usual);
  }
  const auto quiet = lowest_share(strengths, 0.4);
  const Matrix directions = leading_spectrum(residuals(quiet, Eigen::indexing::all), count).vectors;
  const Matrix loadings = residuals.lazyProduct(directions.transpose());
  Matrix squares(residuals.rows(), count + 1);
  squares << loadings.cwiseAbs2(), residuals.rowwise().squaredNorm();
  const Matrix expected = white_squares(genes, rest, directions);
  // The last limit keeps genes that are copies of one another from making the covariance singular.
  const Vector variances =
      excess_variances(squares, expected)
          .cwiseMin(4 * excess_variances(squares(quiet, Eigen::indexing::all),
                                         expected(quiet, Eigen::indexing::all)))
          .cwiseMin(1e3);
  const Matrix slopes = robust_slopes(loadings, coefficients);
  const Matrix effects = directions + cross(slopes.transpose(), sinusoids.basis());
  const double nulls = share_of_nulls(coefficients, rest.degrees() + model.variance.degrees);
  const double strength = effect_strength * nulls * nulls * trust;
  return as_terms(rest.unweighted((strength * variances).cwiseSqrt().asDiagonal() * effects));
}

}  // namespace

// Rows that were centred, or divided by one of their samples, have means that are themselves
// noise. A trend or a weight learnt from those would not be independent of the test.
bool means_are_levels(std::span<const PreparedGene> genes) {
  std::vector<double> means;
  std::vector<double> sds;
  for (const PreparedGene& gene : genes) {
    means.push_back(gene.series.centre);
    sds.push_back(gene.series.scale);
  }
  constexpr double normal_range = 1.349;
  return interquartile_range(means) / normal_range > 1.25 * median(sds);
}

NoiseMeter::NoiseMeter(const TestedSamples& samples, const NoiseModel& model)
    : contrasts_(samples.design.samples(), stacked(samples.nuisance, as_matrix(model.rhythms)),
                 as_matrix(model.effects), as_vector(model.weights)) {
  if (!model.effects.empty())
    effects_ = contrasts_.coordinates(as_matrix(model.effects)).transpose();
}

// With the effects E (r × k) and the precision M that the gaps leave, Woodbury's identity takes
// bᵀ(I + EᵀME)⁻¹b off the squares, where b = Eᵀ·values.
NoiseMeter::Reading NoiseMeter::operator()(std::span<const double> tested) const {
  const Reduced rest = contrasts_.reduce(tested);
  if (rest.degrees < 1) return {no_value, 0};
  if (effects_.cols() == 0) return {rest.squares / rest.degrees, rest.degrees};
  Matrix precision = cross(effects_, effects_);
  precision.diagonal().array() += 1;
  if (rest.lost.rows() > 0) {
    const Matrix lost = cross(rest.lost.transpose(), effects_);
    precision -= cross(lost, lost);
  }
  const double explained = whiten(precision, cross(effects_, rest.values)).values.squaredNorm();
  return {(rest.squares - explained) / rest.degrees, rest.degrees};
}

VariancePrior prior_from(std::vector<GeneVariance> variances, bool with_trend) {
  std::erase_if(variances, [](const GeneVariance& gene) {
    return gene.degrees < 1 || !std::isfinite(gene.log_variance);
  });
  if (variances.empty())
    refuse("no gene has enough values to measure its noise. Give --evidence gene");
  return fit_variance_prior(variances, with_trend);
}

UsualVariance::UsualVariance(VariancePrior learnt, int most_degrees, double least)
    : prior(std::move(learnt)), least_(least), limits_{1} {
  for (int degrees = 1; degrees <= most_degrees; ++degrees)
    limits_.push_back(fisher_quantile(degrees, prior.degrees, 0.99));
}

// A gene far noisier than its kind would pass for rhythmic, so its prior is raised until the gene
// stands at that prior's 99th percentile.
double UsualVariance::operator()(double level, double scale, NoiseMeter::Reading residual) const {
  const double usual =
      std::clamp(std::exp(prior.log_variance_at(level) - 2 * std::log(scale)), least_, 1 / least_);
  return residual.degrees > 0 ? std::max(usual, residual.variance / limits_.at(residual.degrees))
                              : usual;
}

PriorScale::PriorScale(const TestedSamples& samples, const NoiseModel& noise)
    : meter_(samples, noise), usual_(noise.variance, meter_.most_degrees(), least_variance) {}

double PriorScale::operator()(const PreparedGene& gene) const {
  return std::sqrt(usual_(gene.series.centre, gene.series.scale, meter_(gene.tested)));
}

NoiseModel learn_noise(std::span<const PreparedGene> genes, const TestedSamples& samples,
                       const RhythmSpace& space, std::optional<int> factors, std::size_t testable,
                       std::vector<double> weights) {
  NoiseModel model{.rhythms = as_terms(space.directions), .weights = std::move(weights)};
  const NoiseMeter plain(samples, model);
  const int degrees = plain.most_degrees();
  const int most = std::min(degrees / 2, static_cast<int>(genes.size() / 10));
  if (factors > most) {
    refuse("--factors {} is more than {} and {} of freedom for the noise can bear. Give at most {}",
           *factors, counted(genes.size(), "gene"), counted(degrees, "degree"), most);
  }
  // Rhythms that stay in the residuals would be learnt as effects.
  const double trust = factors ? 1 : trust_in_genome(testable);
  const bool learnable = space.whole && trust > 0 && genes.size() >= limits::genes_in_a_genome;
  const int count = factors.value_or(learnable ? std::min(2, degrees / 3) : 0);
  model.variance = learn_variance(genes, plain);
  if (count == 0) return model;
  model.effects = learn_effects(genes, samples, model, count, trust);
  // The prior must describe the white noise that is left beside the effects.
  model.variance = learn_variance(genes, {samples, model});
  return model;
}

}  // namespace gpcycle
