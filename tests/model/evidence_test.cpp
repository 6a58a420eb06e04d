
#include "model/evidence/calibration.hpp"
#include "model/evidence/rhythm.hpp"
#include "support/clean.hpp"
#include "support/dense.hpp"
#include "support/dense_contrasts.hpp"

namespace gpcycle {
namespace {

using namespace test;
constexpr Range circadian{20, 28};

// The average over the mixture, with orthonormal contrasts of the samples that have a value.
double dense_log_bayes_factor(const Evidence& evidence, const Samples& data) {
  const Mixture& mixture = evidence.mixture();
  const Index n = data.values.size();
  const Matrix contrasts = dense_contrasts(Matrix::Ones(n, 1));
  const auto& times = evidence.design().times;
  const Matrix choose = Matrix::NullaryExpr(n, std::ssize(times), [&](Index i, Index t) {
    return data.times[i] == times[t] ? 1.0 : 0.0;
  });
  const Matrix project = contrasts * choose;
  const Vector z = contrasts * data.values;
  const auto likelihood = [&](const Matrix& covariance) {
    const Eigen::LLT<Matrix> factor(covariance);
    return std::exp(
        -(log_determinant(factor) + static_cast<double>(n - 1) * std::log(z.dot(factor.solve(z)))) /
        2);
  };
  double with = 0;
  double without = 0;
  for (const auto& background : mixture.backgrounds) {
    const Matrix base = project * background.base.smooth * project.transpose() +
                        background.base.noise * Matrix::Identity(n - 1, n - 1);
    without += background.prior * likelihood(base);
    for (const auto& waveform : mixture.waveforms) {
      const Matrix features = project * waveform.features.transpose();
      const Matrix kernel = features * features.transpose();
      for (const double level : mixture.levels)
        with += background.prior * waveform.prior / 5 * likelihood(base + level * kernel);
    }
  }
  return std::log(with / without);
}

double log_bayes_factor(const Evidence& evidence, const Series& series) {
  Evidence::Assessment assessment;
  evidence.assess(series, assessment);
  return assessment.log_bayes_factor();
}

using Evidences = OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(Sets, Evidences, instruction_sets());

TEST_P(Evidences, MatchTheReference) {
  const Clean clean;
  const Evidence evidence(clean.design, Mixture(clean.model, clean.design, circadian));
  for (const auto& gene : clean.genes) {
    EXPECT_NEAR(log_bayes_factor(evidence, gene.series), gene.expected.at("log_bayes_factor"),
                1e-4);
  }
}

TEST_P(Evidences, MatchDenseAlgebraWithReplicatesGapsAndLongDesigns) {
  Random random(6, Stream::simulation);
  for (const auto& times : designs()) {
    const Design design(times);
    const Evidence evidence(
        design, Mixture(model_for(design), design, times.size() > 30 ? Range{24, 24} : circadian));
    for (const bool gaps : {false, true}) {
      const auto values = random_values(times, gaps, random);
      EXPECT_NEAR(log_bayes_factor(evidence, standardise(design, values)),
                  dense_log_bayes_factor(evidence, {times, values}), 1e-3);
    }
  }
}

TEST(Evidence, RestrictingTheDesignIsTheSameAsLeavingGaps) {
  Random random(9, Stream::simulation);
  for (const auto& times : designs()) {
    const Design design(times);
    const Evidence evidence(design, Mixture(model_for(design), design, circadian));
    const auto values = random_values(times, true, random);
    std::vector<std::size_t> samples;
    std::vector<double> kept;
    for (std::size_t i = values.size(); i-- > 0;) {
      if (std::isnan(values[i])) continue;
      samples.push_back(i);
      kept.push_back(values[i]);
    }
    const Evidence restricted = evidence.restricted_to(samples);
    EXPECT_NEAR(log_bayes_factor(restricted, standardise(restricted.design(), kept)),
                log_bayes_factor(evidence, standardise(design, values)), 1e-3);
  }
}

TEST(Mixture, TakesMorePeriodsForALongerRecordOrAWiderRange) {
  EXPECT_EQ(trial_periods(circadian, 48).size(), 17);
  EXPECT_EQ(trial_periods({24, 24}, 48).size(), 1);
  for (const auto& [range, span] : {std::pair(circadian, 240.0), std::pair(Range{4, 48}, 48.0)}) {
    const auto periods = trial_periods(range, span);
    for (std::size_t i = 1; i < periods.size(); ++i) {
      EXPECT_LE(2 * std::numbers::pi * span * (1 / periods[i - 1] - 1 / periods[i]), 0.4);
    }
  }
  EXPECT_THROW(trial_periods({0.1, 48}, 48), std::invalid_argument);
}

NullTail tail_for(const Evidence& evidence, const std::vector<GapPattern>& patterns,
                  bool strict = false) {
  constexpr int blocks = 16;
  std::vector<float> all;
  for (int block = 0; block < blocks; ++block) {
    const auto records = calibrate_block(evidence, patterns, 1, block);
    all.insert(all.end(), records.begin(), records.end());
  }
  return strict ? NullTail(all, blocks, &evidence.mixture()) : NullTail(all, blocks);
}

GapPattern pattern_of(std::string digits) {
  for (char& digit : digits) digit = static_cast<char>(digit - '0');
  return digits;
}

TEST(Calibration, MatchesPlainSimulationWhereverTheGapsAre) {
  const Design design(std::array<double, 14>{0, 0, 6, 6, 12, 12, 18, 18, 24, 24, 30, 30, 36, 36});
  const Evidence evidence(design, Mixture(model_for(design), design, circadian));
  Random random(7, Stream::simulation);
  for (const std::vector<GapPattern>& patterns :
       {std::vector{pattern_of("10101010101010")},
        std::vector{pattern_of("00111111111110"), pattern_of("11101011101111")}}) {
    const NullTail tail = tail_for(evidence, patterns);
    constexpr int series = 6000;
    double small = 0;
    for (int i = 0; i < series; ++i) {
      std::vector<double> values;
      for (const char present : patterns[i % patterns.size()]) {
        values.push_back(present != 0 ? random.normal() : NAN);
      }
      small += tail.p_value(log_bayes_factor(evidence, standardise(design, values))) < 0.1 ? 1 : 0;
    }
    EXPECT_NEAR(small / series, 0.1, 0.015);
  }
}

TEST(Calibration, FallsWithTheEvidenceAndIsStricterAgainstEveryBackground) {
  const Clean clean;
  const Evidence evidence(clean.design, Mixture(clean.model, clean.design, circadian));
  const NullTail white = tail_for(evidence, {GapPattern(13, 1)});
  const NullTail strict = tail_for(evidence, {GapPattern(13, 1)}, /*strict=*/true);
  EXPECT_EQ(white.p_value(-50), 1);
  for (int half = -4; half < 80; ++half) {
    EXPECT_LT(white.p_value((half + 1) / 2.0), white.p_value(half / 2.0));
    EXPECT_GE(strict.p_value(half / 2.0), white.p_value(half / 2.0));
  }
  EXPECT_GT(strict.p_value(3), 1.5 * white.p_value(3));
}

TEST_P(Evidences, RhythmDescribesItsOwnCurveAndThePlantedOne) {
  const auto times = even_grid({26, 74}, 25);
  const Design design(times);
  const Evidence evidence(design, Mixture(model_for(design), design, circadian));
  const RhythmEstimator estimator(evidence, 1);
  Random random(8, Stream::simulation);
  for (const double overtone : {0.0, 0.5}) {
    std::vector<double> values(times.size());
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double angle = 2 * std::numbers::pi * (times[i] - 7) / 25;
      values[i] =
          i == 3 ? NAN : std::cos(angle) + overtone * std::cos(2 * angle) + 0.05 * random.normal();
    }
    const Series series = standardise(design, values);
    Evidence::Assessment assessment;
    evidence.assess(series, assessment);
    const RhythmFit fit = estimator(assessment);
    const Rhythm& rhythm = fit.rhythm;
    EXPECT_NEAR(rhythm.period.value, 25, 0.3);
    EXPECT_NEAR(rhythm.peak_time.value, 57, 0.3);
    EXPECT_TRUE(rhythm.phase.low < 7 && 7 < rhythm.phase.high);
    EXPECT_NEAR(rhythm.amplitude.value * series.scale, overtone > 0 ? 1.125 : 1, 0.06);

    const auto cycle = even_grid({0, rhythm.period.value}, 2001);
    const Vector curve = fit.curve(cycle);
    Index peak = 0;
    EXPECT_NEAR((curve.maxCoeff(&peak) - curve.minCoeff()) / 2, rhythm.amplitude.value, 0.01);
    EXPECT_NEAR(cycle[peak], rhythm.phase.value, 0.03);
  }
}

}  // namespace
}  // namespace gpcycle
