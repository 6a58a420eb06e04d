#include "base/cancellation.hpp"
#include "model/fitter.hpp"
#include "model/posterior/dense_posterior.hpp"
#include "model/posterior/posterior.hpp"
#include "model/search/bounded_bfgs.hpp"
#include "model/search/kernel_table.hpp"
#include "model/search/start_selector.hpp"
#include "support/clean.hpp"
#include "support/without_luksan.hpp"

namespace gpcycle {
namespace {

using namespace test;

struct Search : testing::Test {
  Clean clean;
  Coordinates coordinates{clean.model, {}};
  const Series& series = clean.genes[0].series;
  Parameters parameters{20, 30, 0.5, 30, 0.4, 24};
  Point start = coordinates.point(parameters);
  Point curvatures{1, 1, 1, 1, 1, 1};

  Cancellation cancellation;
  CancellationScope scope{cancellation};
};

TEST_F(Search, IsPolishedByAnNloptWithoutLuksansCode) {
  const auto evaluate = [&](const Point& point) { return coordinates.evaluate(series, point); };
  const double optimum = polish(coordinates, start, curvatures, evaluate).deviance;
  ASSERT_LT(optimum, evaluate(start).deviance - 1);
  expect_without_luksan([&] {
    const auto good = [&] {
      return polish(coordinates, start, curvatures, evaluate).deviance < optimum + 0.01;
    };
    const bool first = good();
    return first && good();
  });
}

TEST_F(Search, ReachesTheBestKnownOptimaWithoutLuksansCode) {
  const Fitter fitter(clean.model, {}, clean.design, {});
  expect_without_luksan([&] {
    return std::ranges::all_of(clean.genes, [&](const Clean::Gene& gene) {
      return std::abs(fitter.fit(gene.series).deviance - gene.expected.at("deviance")) < 0.01;
    });
  });
}

TEST_F(Search, HasAnInfiniteDevianceAfterAFailedStep) {
  for (const std::size_t spoilt :
       {axis::periodic_lengthscale, axis::aperiodic_lengthscale, axis::drift}) {
    Point point = start;
    point[spoilt] = NAN;
    EXPECT_EQ(coordinates.evaluate(series, point).deviance, HUGE_VAL);
  }
}

TEST_F(Search, SetUpCanBeCancelled) {
  CovarianceScorer scorer(clean.design, CovarianceScorer::Mean::zero, {1}, 1);
  const CovarianceScorer::Base white{Matrix::Zero(13, 13), 1};
  scorer.start_base(white);
  cancellation.request();
  EXPECT_THROW(scorer.start_base(white), Cancelled);
  EXPECT_THROW(scorer.add_family(Matrix::Ones(1, 13)), Cancelled);
  EXPECT_THROW(StartSelector(coordinates, clean.design, {}), Cancelled);
  EXPECT_THROW(KernelTable::build(coordinates, clean.design.times), Cancelled);
  EXPECT_THROW(RatioSampler(49, 10, 1), Cancelled);
}

TEST_F(Search, TheWorkOnOneSeriesCanBeCancelled) {
  const KernelTable table = KernelTable::build(coordinates, clean.design.times).value();
  const auto grid = ratio_grid(clean.design.record(), 24);
  const DensePosterior posterior(clean.model, series, parameters, grid);
  const RatioSampler sampler(grid.size(), 10, 1);
  cancellation.request();
  std::array batch{Evaluation{start}};
  EXPECT_THROW(TabulatedDeviance(table, coordinates, series).evaluate_many(batch), Cancelled);
  EXPECT_THROW(exact_deviance(clean.model, series, parameters), Cancelled);
  EXPECT_THROW(DensePosterior(clean.model, series, parameters, grid), Cancelled);
  EXPECT_THROW(static_cast<void>(sampler(posterior, 0.4)), Cancelled);
}

// A bowl with no check of its own, which asks to stop when it is first evaluated.
struct CancellingBowl {
  Cancellation& cancellation;
  int evaluations = 0;

  Evaluation operator()(const Point& point) {
    cancellation.request();
    ++evaluations;
    Evaluation evaluation{point, point[axis::noise] * point[axis::noise]};
    evaluation.gradient[axis::noise] = 2 * point[axis::noise];
    return evaluation;
  }
};

TEST_F(Search, StopsAfterTheRoundInWhichItIsCancelled) {
  CancellingBowl bowl{cancellation};
  const auto evaluate = [&](std::span<Evaluation> batch) { batch[0] = bowl(batch[0].point); };
  EXPECT_THROW(descend(coordinates, {&start, 1}, 13, false, evaluate), Cancelled);
  EXPECT_EQ(bowl.evaluations, 1);
}

TEST_F(Search, PolishStopsAfterTheEvaluationInWhichItIsCancelled) {
  CancellingBowl bowl{cancellation};
  EXPECT_THROW(polish(coordinates, start, curvatures, std::ref(bowl)), Cancelled);
  EXPECT_EQ(bowl.evaluations, 1);
}

}  // namespace
}  // namespace gpcycle
