// The evidence with a nuisance, sample effects and a variance prior, against dense algebra.

#include "model/core/spectrum.hpp"
#include "model/evidence/calibration.hpp"
#include "model/evidence/rhythm.hpp"
#include "support/dense.hpp"
#include "support/dense_contrasts.hpp"
#include "support/reference.hpp"

namespace gpcycle {
namespace {

using namespace test;

Matrix random_matrix(Index rows, Index columns, Random& random) {
  Matrix matrix(rows, columns);
  for (double& entry : matrix.reshaped()) entry = random.normal();
  return matrix;
}

// A subject who has only the samples that random_values() drops, and
// a slope.
Matrix nuisance_for(Index samples, Random& random) {
  Matrix nuisance = random_matrix(2, samples, random);
  for (Index i = 0; i < samples; ++i) nuisance(0, i) = i % 5 == 1 ? 1 : 0;
  return nuisance;
}

// A row for each sample with a value, and orthonormal contrasts.
double dense_log_bayes_factor(const Evidence& evidence, const std::vector<double>& values) {
  const SampleNoise& noise = evidence.noise();
  const Index n = std::ssize(values);
  std::vector<Index> present;
  for (Index i = 0; i < n; ++i) {
    if (!std::isnan(values[i])) present.push_back(i);
  }
  const Matrix choose = Matrix::Identity(n, n)(present, Eigen::indexing::all);
  const Matrix contrasts =
      dense_contrasts(choose * stacked(Matrix::Ones(1, n), noise.nuisance).transpose());
  const Vector z = contrasts * as_vector(values)(present).eval();
  const Matrix project = contrasts * choose * time_indicators(evidence.design()).transpose();
  Matrix white = Matrix::Identity(z.size(), z.size());
  if (noise.weights.size() > 0) {
    const Matrix scaled = contrasts * choose * noise.weights.cwiseInverse().asDiagonal();
    white = scaled * scaled.transpose();
  }
  if (noise.effects.rows() > 0) {
    const Matrix effects = contrasts * choose * noise.effects.transpose();
    white += effects * effects.transpose();
  }
  const auto likelihood = [&](const Matrix& covariance) {
    const Eigen::LLT<Matrix> factor(covariance);
    const double degrees = static_cast<double>(z.size()) + noise.prior_degrees;
    return std::exp(-(log_determinant(factor) +
                      degrees * std::log(z.dot(factor.solve(z)) + noise.prior_degrees)) /
                    2);
  };
  double with = 0;
  double without = 0;
  const Mixture& mixture = evidence.mixture();
  for (const auto& background : mixture.backgrounds) {
    const Matrix base =
        project * background.base.smooth * project.transpose() + background.base.noise * white;
    without += background.prior * likelihood(base);
    for (const auto& waveform : mixture.waveforms) {
      const Matrix features = project * waveform.features.transpose();
      for (const double level : mixture.levels) {
        with += background.prior * waveform.prior / 5 *
                likelihood(base + level * features * features.transpose());
      }
    }
  }
  return std::log(with / without);
}

using Contrasted = OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(Sets, Contrasted, instruction_sets());

TEST_P(Contrasted, EvidenceMatchesDenseAlgebraWithAndWithoutItsGaps) {
  Random random(11, Stream::simulation);
  auto all = designs();
  all.erase(all.begin() + 1);                            // six samples cannot bear the nuisance
  std::vector<double>& replicated = all.emplace_back();  // more gaps than coordinates
  for (int i = 0; i < 40; ++i) replicated.push_back(6 * (i % 4));
  for (const auto& times : all) {
    const Design design(times);
    const Index n = design.samples();
    for (const Prior prior : {Prior::gene, Prior::genome}) {
      SampleNoise noise{nuisance_for(n, random)};
      if (prior == Prior::genome)
        noise = {noise.nuisance, 0.3 * random_matrix(2, n, random), 4.5,
                 Vector::LinSpaced(n, 0.6, 1.4)};
      const Evidence evidence(design, Mixture(model_for(design), design, {24, 24}, prior), noise);
      Evidence::Assessment assessment;
      for (const bool gaps : {false, true}) {
        auto values = random_values(times, gaps, random);
        if (gaps) values[2] = NAN;
        const double expected = dense_log_bayes_factor(evidence, values);
        evidence.assess(values, assessment);
        EXPECT_NEAR(assessment.log_bayes_factor(), expected, 2e-3)
            << n << " samples, gaps " << gaps;

        std::vector<std::size_t> present;
        for (std::size_t i = 0; i < values.size(); ++i) {
          if (!std::isnan(values[i])) present.push_back(i);
        }
        std::erase_if(values, [](double value) { return std::isnan(value); });
        evidence.restricted_to(present).assess(values, assessment);
        EXPECT_NEAR(assessment.log_bayes_factor(), expected, 2e-3) << n << " samples, restricted";
      }
    }
  }
}

TEST(Contrasts, ACohortTakesFewCoordinatesAndKeepsItsEvidenceAndItsRhythm) {
  Random random(14, Stream::simulation);
  std::vector<double> times(120);
  for (double& time : times) time = random.uniform(0, 24);
  std::ranges::sort(times);
  const Design design(times);
  const SampleNoise noise{{}, 0.2 * random_matrix(1, 120, random), 6};
  const Evidence evidence(design, Mixture(model_for(design), design, {24, 24}, Prior::genome),
                          noise);
  EXPECT_LT(evidence.seen().waveforms.front().features.cols(), 40);
  const RhythmEstimator estimate(evidence, 1);
  Evidence::Assessment assessment;
  for (const double amplitude : {0.0, 0.6, 5.0}) {
    std::vector<double> values(times.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = amplitude * std::cos((times[i] - 9) * std::numbers::pi / 12) + random.normal();
    evidence.assess(values, assessment);
    if (amplitude < 1) {
      EXPECT_NEAR(assessment.log_bayes_factor(), dense_log_bayes_factor(evidence, values), 0.01);
    }
    // A series without gaps takes stored solutions, and a gap of no size has them solved afresh.
    const Vector stored = estimate(assessment).coefficients;
    assessment.reduced.lost = Matrix::Zero(1, assessment.values.size());
    EXPECT_TRUE(stored.isApprox(estimate(assessment).coefficients, 1e-6));
    EXPECT_NEAR(stored.head(2).norm(), amplitude, 0.35);
  }
}

TEST(Contrasts, TheRhythmIgnoresAnyAmountOfNuisance) {
  Random random(12, Stream::simulation);
  const auto times = even_grid({0, 46}, 24);
  const Design design(times);
  const SampleNoise noise{nuisance_for(24, random), {}, 10};
  const Evidence evidence(design, Mixture(model_for(design), design, {20, 28}, Prior::circadian),
                          noise);
  std::vector<double> values(times.size());
  for (Index i = 0; i < 24; ++i) {
    values[i] = 6 * std::cos((times[i] - 9) * std::numbers::pi / 12) + 0.3 * random.normal() +
                50 * noise.nuisance(0, i) - 80 * noise.nuisance(1, i);
  }
  values[4] = values[5] = values[17] = NAN;
  Evidence::Assessment assessment;
  evidence.assess(values, assessment);
  const RhythmFit fit = RhythmEstimator(evidence, 1)(assessment);
  EXPECT_NEAR(fit.rhythm.amplitude.value, 6, 0.3);
  EXPECT_NEAR(fit.rhythm.phase.value, 9, 0.4);
  EXPECT_EQ(fit.strongest_harmonic(), 1);
}

TEST(Contrasts, CalibrationMatchesPlainSimulationOfTheVariancePrior) {
  Random random(13, Stream::simulation);
  const Design design(even_grid({0, 44}, 12));
  const SampleNoise noise{
      {}, 0.5 * random_matrix(1, 12, random), 4, Vector::LinSpaced(12, 0.5, 1.5)};
  const Evidence evidence(design, Mixture(model_for(design), design, {24, 24}, Prior::genome),
                          noise);
  std::vector<float> records;
  for (int block = 0; block < 16; ++block) {
    const auto more = calibrate_block(evidence, std::array{GapPattern(12, 1)}, 1, block);
    records.insert(records.end(), more.begin(), more.end());
  }
  const NullTail tail(records, 16);
  Evidence::Assessment assessment;
  double small = 0;
  for (int series = 0; series < 8000; ++series) {
    const Matrix values = (random_matrix(1, 12, random).cwiseQuotient(noise.weights.transpose()) +
                           random.normal() * noise.effects) /
                          std::sqrt(random_matrix(1, 4, random).squaredNorm() / 4);
    evidence.assess(std::span(values.data(), 12), assessment);
    small += tail.p_value(assessment.log_bayes_factor()) < 0.05 ? 1 : 0;
  }
  EXPECT_NEAR(small / 8000, 0.05, 0.009);
}

TEST(Spectrum, IterationOnAWideFactorFindsThePlantedDirections) {
  Random random(14, Stream::simulation);
  const Matrix planted = orthonormal_rows(random_matrix(2, 320, random), {});
  const Matrix factor =
      random_matrix(100, 2, random) * Eigen::Vector2d(30, 15).asDiagonal() * planted +
      random_matrix(100, 320, random);
  const Spectrum leading = leading_spectrum(factor, 2);
  const Vector exact = spectrum_of(factor.transpose()).values.tail(2).reverse();
  EXPECT_TRUE(leading.values.isApprox(exact, 1e-8));
  EXPECT_GT((leading.vectors * planted.transpose()).squaredNorm(), 1.95);
}

}  // namespace
}  // namespace gpcycle
