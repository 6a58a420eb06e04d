#include "model/posterior/posterior.hpp"
#include "model/decomposition.hpp"
#include "model/posterior/dense_posterior.hpp"
#include "support/clean.hpp"
#include "support/dense.hpp"

namespace gpcycle {
namespace {

using namespace test;
using Posteriors = OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(Sets, Posteriors, instruction_sets());

TEST_P(Posteriors, MeansAndVariancesMatchDenseAlgebra) {
  Random random(5, Stream::simulation);
  for (const auto& times : designs()) {
    const Design design(times);
    Model model = model_for(design);
    model.domain.high += 20;  // a forecast
    const auto grid = even_grid(model.domain, 31);
    for (const bool trend : {false, true}) {
      model.constant_variance = model.slope_variance = trend ? 2 : 0;
      const auto values = random_values(times, trend, random);
      const Samples data(times, values);
      const Series series = standardise(design, values);
      const Parameters p = random_parameters(random);
      const Decomposition parts = decompose(model, series, p, grid);

      const Eigen::LLT<Matrix> factor(dense_covariance(model, p, data.times));
      const auto expect = [&](const Band& band, double periodic, double aperiodic) {
        const auto prior = [&](Times x, Times y) -> Matrix {
          return periodic * dense_periodic(model, p, x, y) +
                 aperiodic * dense_aperiodic(model, p, x, y);
        };
        const Matrix across = prior(data.times, grid);
        const Vector mean = across.transpose() * factor.solve(data.values);
        const Matrix covariance = prior(grid, grid) - across.transpose() * factor.solve(across);
        for (Index i = 0; i < mean.size(); ++i) {
          EXPECT_NEAR(band.mean[i], aperiodic * series.centre + series.scale * mean[i], 1e-8);
          EXPECT_NEAR(band.sd[i], series.scale * std::sqrt(covariance(i, i)), 1e-7);
        }
      };
      expect(parts.periodic, 1, 0);
      expect(parts.aperiodic, 0, 1);
      expect(parts.whole, 1, 1);
    }
  }
}

TEST_P(Posteriors, RatiosMatchTheReferenceWithinMonteCarloError) {
  const Clean clean;
  constexpr int draws = 40'001;
  const auto grid = ratio_grid(clean.design.record(), 24);
  ASSERT_EQ(grid.size(), 49);
  const RatioSampler sampler(grid.size(), draws, 1);
  for (const auto& [series, parameters, expected] : clean.genes) {
    const Ratio ratio =
        sampler(DensePosterior(clean.model, series, parameters, grid), parameters.noise_variance);
    // Four standard errors, for half as many independent draws, and the reference's rounding.
    const auto error = [&](double sd) { return 4 * sd / std::sqrt(draws / 2) + 1e-4; };
    EXPECT_NEAR(ratio.mean, expected.at("ratio"), error(expected.at("ratio_sd")));
    EXPECT_NEAR(ratio.sd, expected.at("ratio_sd"), error(expected.at("ratio_sd")));
    EXPECT_NEAR(ratio.latent_mean, expected.at("ratio_latent"),
                error(expected.at("ratio_latent_sd")));
    EXPECT_NEAR(ratio.latent_sd, expected.at("ratio_latent_sd"),
                2 * error(expected.at("ratio_latent_sd")));
  }
}

TEST(Ratio, IsExactWhenAPartHasNoVariance) {
  const Clean clean;
  const Series& series = clean.genes[0].series;
  EXPECT_EQ(ratio_of(clean.model, series, {0, 10, 1, 10, 0.2, 24}, 100, 1).mean, 0);
  EXPECT_EQ(ratio_of(clean.model, series, {30, 10, 0, 10, 0.2, 24}, 100, 1).latent_mean, 1);
}

}  // namespace
}  // namespace gpcycle
