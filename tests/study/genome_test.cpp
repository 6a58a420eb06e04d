// What is learnt from a genome, against the truth that was planted in it.

#include <gmock/gmock.h>

#include <Eigen/LU>
#include <numbers>

#include "base/random.hpp"
#include "study/survey/noise_model.hpp"
#include "study/survey/survey.hpp"
#include "study/testing/fdr.hpp"

namespace gpcycle {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

SampleTable six_by_three() {
  SampleTable samples;
  for (int i = 0; i < 18; ++i) samples.times.push_back(4 * std::floor(i / 3.0));
  return samples;
}

double wave(double time, double peak) { return std::cos((time - peak) * std::numbers::pi / 12); }

double chi_square_mean(int degrees, Random& random) {
  double sum = 0;
  for (int i = 0; i < degrees; ++i) sum += std::pow(random.normal(), 2);
  return sum / degrees;
}

TEST(VariancePrior, RecoversItsTrendAndDegreesDespiteGapsAndOutliers) {
  Random random(1, Stream::simulation);
  std::vector<GeneVariance> genes;
  for (int g = 0; g < 10'000; ++g) {
    const double mean = random.uniform(0, 10);
    const int degrees = 3 + g % 8;
    const double ratio = chi_square_mean(degrees, random) / chi_square_mean(6, random);
    genes.push_back({mean, -0.3 * mean + std::log(ratio) + (g % 1000 == 0 ? 400 : 0), degrees});
  }
  const VariancePrior prior = fit_variance_prior(genes, true);
  EXPECT_NEAR(prior.degrees, 6, 0.7);
  for (const double mean : {1, 5, 9}) EXPECT_NEAR(prior.log_variance_at(mean), -0.3 * mean, 0.12);
  EXPECT_LT(fit_variance_prior(genes, false).degrees, 3.5);
  EXPECT_THROW(fit_variance_prior({}, true), std::invalid_argument);
}

TEST(SizeFactors, AreNotBentByGenesThatPeakTogether) {
  Random random(2, Stream::simulation);
  const StudyDesign plan(six_by_three(), {.counts = true});
  const auto depth = [](std::size_t sample) { return std::exp(sample % 2 == 0 ? 0.5 : -0.5); };
  std::vector<double> counts;
  for (int g = 0; g < 3000; ++g) {
    for (std::size_t i = 0; i < 18; ++i) {
      const double rhythm = g % 4 == 0 ? wave(plan.samples.times[i], 4) : 0;
      counts.push_back(500 * depth(i) * std::exp(rhythm + 0.2 * random.normal()));
    }
  }
  std::vector<std::string> warnings;
  const auto factors = size_factors(counts, plan, warnings);
  // One plain median of ratios would be off by 0.08 at the peak.
  for (std::size_t i = 0; i < 18; ++i) EXPECT_NEAR(std::log(factors[i] / depth(i)), 0, 0.02);

  for (std::size_t at = 0; at < counts.size(); at += 18) counts[at + at / 18 % 18] = 0;
  EXPECT_NEAR(size_factors(counts, plan, warnings)[0] / depth(0), 1, 0.03);
  EXPECT_THAT(warnings, testing::IsEmpty());
  for (std::size_t at = 0; at < counts.size(); at += 18) counts[at + 2] = 0;
  EXPECT_THAT([&] { size_factors(counts, plan, warnings); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("sample '3' has no counts")));
}

TEST(NoiseModel, FindsAPlantedEffectAndItsReachIntoTheSinusoid) {
  Random random(3, Stream::simulation);
  const StudyDesign plan(six_by_three(), {});
  Vector effect(18);
  for (Index i = 0; i < 18; ++i)
    effect[i] = (i % 2 == 0 ? 0.5 : -0.5) + 0.4 * wave(plan.samples.times[i], 0);
  const Preparer prepare(plan.settings);
  std::vector<PreparedGene> genes;
  for (int g = 0; g < 3000; ++g) {
    Vector values = random.normal() * effect;
    for (Index i = 0; i < 18; ++i) {
      values[i] += random.normal() + (g % 10 == 0 ? 3 * wave(plan.samples.times[i], 8) : 0);
    }
    genes.push_back(prepare({values.data(), 18}));
  }
  const TestedSamples samples(plan.settings);
  const NoiseModel model = learn_noise(genes, samples, {samples.design, samples.nuisance, {20, 28}},
                                       std::nullopt, genes.size());
  const Matrix effects = as_matrix(model.effects);
  ASSERT_EQ(effects.rows(), 2);
  EXPECT_GT(std::abs(effects.row(0).normalized().dot(effect.normalized())), 0.99);
  // It enters at 0.6 of its strength, less what standardising the genes takes from large loadings,
  // and times the square of the share of genes that look null, which the effect lowers to 0.7.
  EXPECT_NEAR(effects.row(0).squaredNorm() / effect.squaredNorm(), 0.52 * 0.7 * 0.7, 0.05);
  EXPECT_LT(effects.row(1).squaredNorm(), 0.1);
  EXPECT_THROW(
      learn_noise(genes, samples, {samples.design, samples.nuisance, {20, 28}}, 8, genes.size()),
      std::invalid_argument);

  // Generalised least squares on the samples that have a value.
  std::vector<double> values = genes[1].tested;
  values[0] = values[1] = NAN;
  Matrix terms(16, 3);
  terms << Vector::Ones(16), as_matrix(model.rhythms).rightCols(16).transpose();
  const Matrix precision =
      (Matrix::Identity(16, 16) + effects.rightCols(16).transpose() * effects.rightCols(16))
          .inverse();
  const Vector y = as_vector(values).tail(16);
  const Vector residual = y - terms * (terms.transpose() * precision * terms).inverse() *
                                  terms.transpose() * precision * y;
  const auto [variance, degrees] = NoiseMeter(samples, model)(values);
  EXPECT_EQ(degrees, 13);
  EXPECT_NEAR(variance, residual.dot(precision * residual) / 13, 1e-10);
}

TEST(NoiseModel, TakesNoEffectFromAGenomeOfRhythmsAndWeighsItsSamples) {
  Random random(5, Stream::simulation);
  const StudyDesign plan(six_by_three(), {});
  const Preparer prepare(plan.settings);
  std::vector<PreparedGene> genes;
  for (int g = 0; g < 2000; ++g) {
    const double peak = random.uniform(0, 24);
    const double loading = random.normal();
    std::vector<double> values(18);
    for (std::size_t i = 0; i < 18; ++i) {
      values[i] = 4 * wave(plan.samples.times[i], peak) + (i == 5 ? 4 : 1) * random.normal() +
                  (i % 2 == 0 ? 0.3 : -0.3) * loading;
    }
    genes.push_back(prepare(values));
  }
  const TestedSamples samples(plan.settings);
  const RhythmSpace space(samples.design, samples.nuisance, {20, 28});
  const auto weights = learn_sample_weights(genes, space.directions);
  EXPECT_NEAR(weights[5] / weights[11], 0.5, 0.05);
  EXPECT_NEAR(as_vector(weights).array().log().sum(), 0, 1e-9);
  EXPECT_LT(as_matrix(learn_noise(genes, samples, space, std::nullopt, 2000, weights).effects)
                .squaredNorm(),
            1e-3);
}

TEST(Nuisance, LeavesTheRhythmOfSubjectsSeenAtDifferentTimes) {
  SampleTable samples = six_by_three();
  std::vector<double> subjects;
  std::vector<double> values;
  for (std::size_t i = 0; i < 18; ++i) {
    const std::size_t subject = (i + 2) / 6;  // each is seen at two or three times
    subjects.push_back(static_cast<double>(subject));
    values.push_back(10 * std::sin(subjects.back() * 2) + wave(samples.times[i], 5));
  }
  values[7] = NAN;
  samples.add_numbers("who", subjects);
  const StudyDesign plan(samples, {.subject = "who"});
  const PreparedGene gene = Preparer(plan.settings)(values);
  for (std::size_t i = 1; i < 18; ++i) {
    if (i == 7) continue;
    EXPECT_NEAR(gene.values[i] - gene.values[0], wave(samples.times[i], 5) - wave(0, 5), 0.15);
  }
  EXPECT_EQ(Preparer(plan.settings)(subjects).status, Status::constant);
}

TEST(Weights, FavourLevelsWithRhythmsAndIgnoreAGenesOwnPValue) {
  Random random(4, Stream::simulation);
  std::vector<double> means;
  std::vector<double> p_values;
  for (int g = 0; g < 10'000; ++g) {
    means.push_back(g);
    p_values.push_back(random.uniform() < (g < 5000 ? 0.1 : 0.5) ? 1e-4 : random.uniform());
  }
  const auto weights = p_value_weights(p_values, means, true);
  // The odds are 1/9 and 1, which is 0.2 and 1.8 at a mean of 1.
  EXPECT_NEAR(as_vector(weights).head(5000).mean(), 0.2, 0.08);
  EXPECT_NEAR(as_vector(weights).mean(), 1, 1e-9);
  p_values[7000] = p_values[7000] > 0.5 ? 0 : 1;
  const auto changed = p_value_weights(p_values, means, true);
  EXPECT_EQ(changed[7000], weights[7000]);
  EXPECT_NE(changed[7001], weights[7001]);
  EXPECT_THAT(p_value_weights(p_values, means, false), testing::Each(1));
}

}  // namespace
}  // namespace gpcycle
