#include <gmock/gmock.h>

#include <numbers>

#include "base/matrix.hpp"
#include "base/random.hpp"
#include "reference/arser.hpp"
#include "reference/autoregression.hpp"
#include "reference/cosopt.hpp"

namespace gpcycle {
namespace {

constexpr double two_pi = 2 * std::numbers::pi;

std::vector<double> steps(int count, double step) {
  std::vector<double> times(count);
  for (int i = 0; i < count; ++i) times[i] = 26 + i * step;
  return times;
}

std::vector<double> noisy_cosine(const std::vector<double>& times, double period, double noise,
                                 Random& random) {
  std::vector<double> values = times;
  for (double& value : values)
    value = 0.05 * value + std::cos(two_pi * (value - 3) / period) + noise * random.normal();
  return values;
}

// COSOPT as it is defined: a regression at every period and phase.
std::optional<Cosopt::Result> cosopt_by_search(const std::vector<double>& times,
                                               const std::vector<double>& values) {
  const std::vector<double> residuals = detrend(times, values, Trend::remove_line);
  const auto r = as_vector(residuals);
  const auto n = static_cast<double>(times.size());
  std::vector<std::pair<double, Cosopt::Result>> best(81, {HUGE_VAL, {}});
  for (int i = 0; i <= 80; ++i) {
    const double period = 20 + i / 10.0;
    for (int k = -50; k <= 50; ++k) {
      Vector c = ((as_vector(times).array() + k * period / 100) * two_pi / period).cos();
      c.array() -= c.mean();
      const double beta = c.dot(r) / c.squaredNorm();
      const double z = beta / std::sqrt(r.squaredNorm() / ((n - 1) * c.squaredNorm()));
      const double squares = (r - beta * c).squaredNorm();
      if (beta <= 0 || squares >= best[i].first) continue;
      best[i] = {squares,
                 {period, k * period / 100, beta, 0,
                  1 - std::pow(std::erfc(-z / std::numbers::sqrt2) / 2, n)}};
    }
  }
  std::optional<Cosopt::Result> result;
  for (int i = 1; i < 80; ++i) {
    const bool minimum = best[i].first < std::min(best[i - 1].first, best[i + 1].first);
    if (minimum && (!result || best[i].second.pmmc_beta < result->pmmc_beta))
      result = best[i].second;
  }
  return result;
}

TEST(Cosopt, MatchesASearchOfEveryPeriodAndPhase) {
  Random random(1, Stream::simulation);
  const auto times = steps(13, 4);
  const Cosopt cosopt(times, {20, 28});
  int results = 0;
  for (int gene = 0; gene < 40; ++gene) {
    const auto values = noisy_cosine(times, random.uniform(17, 33), 0.7, random);
    std::vector<int> counts(times.size(), 1);
    auto kept_times = times;
    auto kept_values = values;
    if (gene % 2 == 1) {
      counts[5] = 0;
      kept_times.erase(kept_times.begin() + 5);
      kept_values.erase(kept_values.begin() + 5);
    }
    const auto fast = cosopt(values, counts);
    const auto slow = cosopt_by_search(kept_times, kept_values);
    ASSERT_EQ(fast.has_value(), slow.has_value());
    if (!fast || !slow) continue;
    ++results;
    EXPECT_NEAR(fast->period, slow->period, 1e-9);
    EXPECT_NEAR(fast->amplitude, slow->amplitude, 1e-9);
    EXPECT_NEAR(std::remainder(fast->phase - slow->phase, fast->period), 0, 1e-9);
    EXPECT_NEAR(fast->pmmc_beta, slow->pmmc_beta, 1e-9);
  }
  EXPECT_THAT(results, testing::AllOf(testing::Gt(15), testing::Lt(40)));
}

TEST(Cosopt, TakesAFixedPeriodAndRejectsAStraightLine) {
  Random random(2, Stream::simulation);
  const auto times = steps(13, 4);
  const std::vector<int> counts(times.size(), 1);
  EXPECT_EQ(Cosopt(times, {24, 24})(noisy_cosine(times, 24, 0.1, random), counts).value().period,
            24);
  EXPECT_FALSE(Cosopt(times, {20, 28})(times, counts).has_value());
}

TEST(Harmonic, RegressionHasTheClosedFormOfTheCosinorTest) {
  Random random(3, Stream::simulation);
  const auto times = steps(12, 4);
  const auto values = noisy_cosine(times, 24, 1, random);
  const HarmonicRegression fit = regress_on_periods(times, values, std::array{24.0});
  double residual = 0;
  for (std::size_t i = 0; i < times.size(); ++i)
    residual += std::pow(values[i] - fit.curve(times[i]), 2);
  const double total = (as_vector(values).array() - as_vector(values).mean()).square().sum();
  EXPECT_NEAR(fit.residual_squares, residual, 1e-10);
  EXPECT_NEAR(fit.p_value, std::pow(residual / total, 4.5), 1e-12);
}

TEST(Autoregression, EachEstimateRecoversAKnownProcessAndItsPeak) {
  Random random(4, Stream::simulation);
  std::vector<double> series(4000, 0);
  for (std::size_t t = 2; t < series.size(); ++t)
    series[t] = 0.9 * series[t - 1] - 0.7 * series[t - 2] + random.normal();
  for (const auto estimate : {yule_walker, burg, maximum_likelihood}) {
    EXPECT_THAT(estimate(series, 2), testing::Pointwise(testing::DoubleNear(0.03), {0.9, -0.7}));
  }
  const double peak = std::acos(0.9 * 1.7 / 2.8) / two_pi;
  EXPECT_THAT(spectral_peaks(std::array{0.9, -0.7}, 500),
              testing::ElementsAre(testing::DoubleNear(peak, 1e-3)));
}

TEST(Arser, FindsAPlantedPeriodAndRefusesOtherDesigns) {
  Random random(5, Stream::simulation);
  const auto times = steps(24, 2);
  const HarmonicRegression fit = Arser(times, {20, 28}, 24)(noisy_cosine(times, 22, 0.1, random));
  EXPECT_NEAR(fit.curve.waves.at(0).period, 22, 0.6);
  EXPECT_LT(fit.p_value, 1e-8);
  for (const std::vector<double>& other :
       {steps(5, 4), {0, 4, 8, 12, 16, 24}, {0, 0, 4, 4, 8, 8}}) {
    EXPECT_THROW(Arser::require_even_steps(other), std::invalid_argument);
  }
}

}  // namespace
}  // namespace gpcycle
