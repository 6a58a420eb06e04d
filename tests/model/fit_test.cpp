#include "model/fitter.hpp"
#include "model/search/kernel_table.hpp"
#include "support/clean.hpp"
#include "support/dense.hpp"

namespace gpcycle {
namespace {

using namespace test;

TEST(Likelihood, MatchesTheReferenceDeviances) {
  const Clean clean;
  for (const auto& gene : clean.genes) {
    EXPECT_NEAR(exact_deviance(clean.model, gene.series, gene.parameters),
                gene.expected.at("deviance"), 1e-5);
  }
}

TEST(Likelihood, ReplicatesAndGapsMatchOneRowForEachSample) {
  Random random(1, Stream::simulation);
  for (const auto& times : designs()) {
    const Design design(times);
    Model model = model_for(design);
    for (const bool gaps : {false, true}) {
      model.periodic = gaps ? Smoothness::half : Smoothness::five_halves;
      model.constant_variance = model.slope_variance = gaps ? 0.7 : 0;
      const auto values = random_values(times, gaps, random);
      const Parameters p = random_parameters(random);
      EXPECT_NEAR(exact_deviance(model, standardise(design, values), p),
                  dense_deviance(model, p, {times, values}), 1e-8);
    }
  }
}

TEST(Likelihood, GradientsMatchFiniteDifferences) {
  Random random(2, Stream::simulation);
  int round = 0;
  for (const auto& times : designs()) {
    for (const Parts parts : {Parts::separate, Parts::shared, Parts::periodic_only}) {
      const Design design(times);
      Model model = model_for(design);
      model.periodic = static_cast<Smoothness>(1 + round % 3);
      model.aperiodic = static_cast<Smoothness>(1 + round++ / 2 % 3);
      const Coordinates coordinates(
          model, {.variance_periodic = {0, round % 4 == 0 ? 100 : HUGE_VAL}, .parts = parts});
      const Series series = standardise(design, random_values(times, round % 2 == 0, random));
      const Evaluation at =
          coordinates.evaluate(series, coordinates.point(random_parameters(random)));
      for (std::size_t i = 0; i < axis::count; ++i) {
        if (coordinates.range(i).width() == 0) continue;
        Point above = at.point;
        Point below = at.point;
        above[i] += 1e-5;
        below[i] -= 1e-5;
        const double slope = (coordinates.evaluate(series, above).deviance -
                              coordinates.evaluate(series, below).deviance) /
                             2e-5;
        EXPECT_NEAR(at.gradient[i], slope, 1e-4 * (1 + std::abs(slope)))
            << "axis " << i << ", round " << round;
      }
    }
  }
}

TEST(Series, ScaleDoesNotMatterAndConstantsAreMarked) {
  const Design design(even_grid({0, 4}, 5));
  const Series plain = standardise(design, std::array{1.0, 3.0, 2.0, 7.0, 2.0});
  EXPECT_DOUBLE_EQ(plain.centre, 3);
  EXPECT_DOUBLE_EQ(plain.scale, std::sqrt(4.4));
  for (const double scale : {1e-200, 1e200}) {
    const Series scaled =
        standardise(design, std::array{scale, 3 * scale, 2 * scale, 7 * scale, 2 * scale});
    EXPECT_TRUE(as_vector(scaled.means).isApprox(as_vector(plain.means), 1e-12));
  }
  EXPECT_EQ(standardise(design, std::array{0.1, 0.1, 0.1, 0.1, 0.1}).scale, 0);
}

using FastFit = OnEachInstructionSet;
INSTANTIATE_TEST_SUITE_P(Sets, FastFit, instruction_sets());

void expect_close(const Evaluation& fast, const Evaluation& exact) {
  EXPECT_NEAR(fast.deviance, exact.deviance, 2e-4 * std::abs(exact.deviance));
  for (std::size_t i = 0; i < axis::count; ++i) {
    EXPECT_NEAR(fast.gradient[i], exact.gradient[i], 0.02 * (1 + std::abs(exact.gradient[i])));
  }
}

TEST_P(FastFit, TableMatchesTheExactDevianceAndGradient) {
  Random random(3, Stream::simulation);
  for (const auto& times : designs()) {
    const Design design(times);
    const Coordinates coordinates(model_for(design), {});
    const KernelTable table = KernelTable::build(coordinates, design.times).value();
    for (const bool gaps : {false, true}) {
      const Series series = standardise(design, random_values(times, gaps, random));
      TabulatedDeviance deviance(table, coordinates, series);
      std::vector<Evaluation> batch(11);
      for (Evaluation& each : batch) each.point = coordinates.point(random_parameters(random));
      batch[0].point[axis::aperiodic] = coordinates.lower()[axis::aperiodic];
      batch[1].point[axis::drift] = coordinates.upper()[axis::drift];
      deviance.evaluate_many(batch);
      for (const Evaluation& each : batch) {
        const Evaluation exact = coordinates.evaluate(series, each.point);
        expect_close(each, exact);
        expect_close(deviance.evaluate(each.point), exact);
        std::array alone{Evaluation{each.point}};
        deviance.evaluate_many(alone);
        EXPECT_EQ(alone[0].deviance, each.deviance) << "a lane must not depend on its neighbours";
      }
    }
  }
}

TEST_P(FastFit, ReachesTheBestKnownOptima) {
  const Clean clean;
  for (const bool tabulate : {true, false}) {
    const Fitter fitter(clean.model, {}, clean.design, {.tabulate = tabulate});
    EXPECT_EQ(fitter.tabulated(), tabulate);
    for (const auto& gene : clean.genes) {
      const Fit fit = fitter.fit(gene.series);
      EXPECT_NEAR(fit.deviance, gene.expected.at("deviance"), 0.01);
      EXPECT_NEAR(fit.deviance, exact_deviance(clean.model, gene.series, fit.parameters), 1e-9);
    }
  }
}

TEST(Fitter, StaysInBoundsAndBeatsRandomParameters) {
  Random random(4, Stream::simulation);
  for (const auto& times : designs()) {
    const Design design(times);
    const Model model = model_for(design);
    const Fitter fitter(model, {}, design, {});
    for (int gene = 0; gene < 6; ++gene) {
      const Series series = standardise(design, random_values(times, gene % 2 == 1, random));
      const Fit fit = fitter.fit(series);
      const Parameters& p = fit.parameters;
      EXPECT_TRUE(p.period >= 20 && p.period <= 28 && p.noise_variance >= 1e-5 &&
                  p.noise_variance <= 0.75);
      EXPECT_TRUE(p.variance_periodic >= 0 && p.lengthscale_aperiodic >= 10 &&
                  p.lengthscale_periodic <= 60);
      EXPECT_LE(fit.deviance, refine(model, {}, series, random_parameters(random)).deviance + 0.02);
    }
  }
}

// A covariance this close to singular magnifies the table's error.
TEST(Fitter, FitsASeriesWithNoNoise) {
  const auto times = even_grid({0, 47}, 48);
  std::vector<double> values(times.size());
  std::ranges::transform(times, values.begin(),
                         [](double t) { return std::cos(2 * std::numbers::pi * t / 25.3); });
  const Design design(times);
  const Fit fit = Fitter(model_for(design), {}, design, {}).fit(standardise(design, values));
  EXPECT_NEAR(fit.parameters.period, 25.3, 0.02);
  EXPECT_EQ(fit.parameters.noise_variance, 1e-5);
}

}  // namespace
}  // namespace gpcycle
