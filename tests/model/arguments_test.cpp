#include <functional>

#include "model/decomposition.hpp"
#include "model/fitter.hpp"
#include "model/likelihood.hpp"
#include "support/refusal.hpp"

namespace gpcycle {
namespace {

constexpr double inf = HUGE_VAL;

// Arguments that every entry point accepts.
struct Call {
  Design design{std::vector<double>{0, 0, 6, 12, 18, 24, 30, 36}};
  std::vector<double> values{1, 2, 0, -1, 0.5, 2, 0, -2};
  Series series = standardise(design, values);
  Model model{.harmonics = 3, .domain = {0, 36}};
  Bounds bounds;
  Parameters parameters{5, 20, 0.5, 20, 0.2, 24};
  std::vector<double> grid{0, 18, 36};

  Fitter fitter() const { return {model, bounds, design, {.starts = 2, .tabulate = false}}; }
  Fit single() const { return fit_single(model, bounds, series, 2, 1); }
  Fit refined() const { return refine(model, bounds, series, parameters); }
  double deviance() const { return exact_deviance(model, series, parameters); }
  Decomposition parts() const { return decompose(model, series, parameters, grid); }
  Ratio ratio() const { return ratio_of(model, series, parameters, 10, 1); }
};

struct Fault {
  const char* words;
  std::function<void(Call&)> spoil;
};

void for_each(const std::vector<Fault>& faults, void (*check)(const Call&, const char* words)) {
  for (std::size_t i = 0; i < faults.size(); ++i) {
    SCOPED_TRACE(i);
    Call call;
    faults[i].spoil(call);
    check(call, faults[i].words);
  }
}

void expect_searches_refused(const Call& call, const char* words) {
  EXPECT_REFUSED(call.fitter().fit(call.series), words);
  EXPECT_REFUSED(call.single(), words);
  EXPECT_REFUSED(call.refined(), words);
}

void expect_evaluations_refused(const Call& call, const char* words) {
  EXPECT_REFUSED(call.deviance(), words);
  EXPECT_REFUSED(call.parts(), words);
  EXPECT_REFUSED(call.ratio(), words);
}

void expect_all_refused(const Call& call, const char* words) {
  expect_searches_refused(call, words);
  expect_evaluations_refused(call, words);
}

TEST(Arguments, ADesignNeedsFiniteTimes) {
  EXPECT_REFUSED(Design(std::vector<double>{}), "at least one time");
  EXPECT_REFUSED(Design(std::vector{0.0, no_value}), "finite");
  EXPECT_REFUSED(Design(std::vector{0.0, inf}), "finite");
  EXPECT_REFUSED(Design(std::vector{3.0, 3.0}).median_step(), "two distinct times");
  Design emptied = Call().design;
  emptied.times.clear();
  EXPECT_REFUSED(emptied.record(), "at least one time");
}

TEST(Arguments, ThereIsOneValueForEachSample) {
  for (const std::size_t size : {0, 7, 9, 100'000}) {
    EXPECT_REFUSED(summarise(Call().design, std::vector<double>(size)),
                   "one value for each sample");
    EXPECT_REFUSED(standardise(Call().design, std::vector<double>(size)),
                   "one value for each sample");
  }
}

TEST(Arguments, ADesignMustAgreeWithItself) {
  for_each({{"slots", [](Call& c) { c.design.slots[0] = 7; }},
            {"slots", [](Call& c) { c.design.slots[0] = -1; }},
            {"slots", [](Call& c) { c.design.times.pop_back(); }},
            {"replicates", [](Call& c) { c.design.replicates.pop_back(); }},
            {"replicates", [](Call& c) { c.design.replicates[0] = 1; }},
            {"ascending", [](Call& c) { c.design.times[1] = 0; }}},
           [](const Call& call, const char* words) {
             EXPECT_REFUSED(standardise(call.design, call.values), words);
             EXPECT_REFUSED(call.design.median_step(), words);
             EXPECT_REFUSED(call.fitter(), words);
           });
}

TEST(Arguments, ASeriesMustAgreeWithItself) {
  for_each({{"one mean", [](Call& c) { c.series.means.pop_back(); }},
            {"one count", [](Call& c) { c.series.counts.clear(); }},
            {"at least one time", [](Call& c) { c.series = {}; }},
            {"ascending", [](Call& c) { c.series.times[2] = 1; }},
            {"finite", [](Call& c) { c.series.times[2] = no_value; }},
            {"means", [](Call& c) { c.series.means[2] = no_value; }},
            {"negative", [](Call& c) { c.series.counts[2] = -1; }},
            {"count is 0", [](Call& c) { c.series.counts[2] = 0; }},
            {"sum of its counts", [](Call& c) { ++c.series.samples; }},
            {"within_squares", [](Call& c) { c.series.within_squares = -1; }},
            {"scale", [](Call& c) { c.series.scale = -1; }},
            {"centre", [](Call& c) { c.series.centre = inf; }}},
           [](const Call& call, const char* words) {
             expect_all_refused(call, words);
             EXPECT_REFUSED(ReplicateTerm(call.series), words);
           });
  Series series = Call().series;
  series.counts.pop_back();
  EXPECT_REFUSED(series.without_gaps(), "one count");
}

TEST(Arguments, ASeriesWithNoValueCanBeMadeButNotFitted) {
  Call call;
  call.series = standardise(call.design, std::vector(8, no_value));
  EXPECT_EQ(call.series.samples, 0);
  expect_all_refused(call, "at least one value");
}

TEST(Arguments, AFitterRefusesASeriesOfAnotherDesign) {
  const Fitter fitter = Call().fitter();
  for (const std::vector<double>& times : {even_grid({0, 36}, 5),
                                           even_grid({0, 36}, 40),
                                           even_grid({1, 36}, 7),
                                           {0, 6, 6, 12, 18, 24, 30, 36}}) {
    EXPECT_REFUSED(fitter.fit(standardise(Design(times), times)), "fitter's design");
  }
}

TEST(Arguments, TheModelMustBeAGaussianProcess) {
  for_each({{"domain", [](Call& c) { c.model.domain = {}; }},
            {"domain", [](Call& c) { c.model.domain.high = inf; }},
            {"cover", [](Call& c) { c.model.domain.low = 1; }},
            {"cover", [](Call& c) { c.model.domain.high = 35; }},
            {"harmonic", [](Call& c) { c.model.harmonics = 0; }},
            {"smoothness", [](Call& c) { c.model.periodic = {}; }},
            {"smoothness", [](Call& c) { c.model.aperiodic = {}; }},
            {"level", [](Call& c) { c.model.constant_variance = -1; }},
            {"slope", [](Call& c) { c.model.slope_variance = no_value; }},
            {"long enough",
             [](Call& c) {
               c.model.harmonics = 20;
               c.bounds.period.high = c.parameters.period = 240;
             }}},
           expect_all_refused);
}

TEST(Arguments, BoundsMustBeRanges) {
  for_each({{"period", [](Call& c) { std::swap(c.bounds.period.low, c.bounds.period.high); }},
            {"period", [](Call& c) { c.bounds.period.low = 0; }},
            {"period", [](Call& c) { c.bounds.period.high = inf; }},
            {"length scale", [](Call& c) { c.bounds.lengthscale_periodic.low = 0; }},
            {"length scale", [](Call& c) { c.bounds.lengthscale_aperiodic.high = 1; }},
            {"variance", [](Call& c) { c.bounds.noise_variance.low = -1; }},
            {"variance", [](Call& c) { c.bounds.variance_periodic.high = no_value; }},
            {"parts", [](Call& c) { c.bounds.parts = static_cast<Parts>(3); }},
            {"small_variance", [](Call& c) { c.bounds.small_variance = 0; }}},
           expect_searches_refused);
  EXPECT_REFUSED(time_scale({28, 20}), "period");
  EXPECT_REFUSED(default_domain({0, 48}, {}), "period");
  EXPECT_REFUSED(default_domain({48, 0}, {20, 28}), "record");
}

TEST(Arguments, ParametersMustBeFiniteAndNotNegative) {
  for_each({{"variance", [](Call& c) { c.parameters.variance_periodic = -1; }},
            {"variance", [](Call& c) { c.parameters.variance_aperiodic = inf; }},
            {"variance", [](Call& c) { c.parameters.noise_variance = no_value; }},
            {"length scale", [](Call& c) { c.parameters.lengthscale_periodic = 0; }},
            {"length scale", [](Call& c) { c.parameters.lengthscale_aperiodic = -1; }},
            {"period", [](Call& c) { c.parameters.period = 0; }}},
           [](const Call& call, const char* words) {
             expect_evaluations_refused(call, words);
             EXPECT_REFUSED(call.refined(), words);
           });
  EXPECT_REFUSED(ReplicateTerm(Call().series).value(-1), "noise");
  EXPECT_REFUSED(ReplicateTerm(Call().series).slope(no_value), "noise");
}

TEST(Arguments, CountsGridsAndIndicesAreChecked) {
  Call c;
  for (const int count : {0, -1}) {
    EXPECT_REFUSED(Fitter(c.model, c.bounds, c.design, {.starts = count}), "one start");
    EXPECT_REFUSED(fit_single(c.model, c.bounds, c.series, count, 1), "one start");
    EXPECT_REFUSED(ratio_of(c.model, c.series, c.parameters, count, 1), "one draw");
  }
  EXPECT_REFUSED(even_grid({0, 1}, -1), "negative");
  EXPECT_REFUSED(even_grid({0, inf}, 3), "finite");
  EXPECT_REFUSED(c.parts().whole.low(3), "index");
  EXPECT_REFUSED((Band{{1}, {}}.high(0)), "index");
  c.grid.push_back(37);
  EXPECT_REFUSED(c.parts(), "cover");
  c.grid.back() = no_value;
  EXPECT_REFUSED(c.parts(), "finite");
}

TEST(Arguments, RoundingAtTheEndsOfTheDomainIsAllowed) {
  Call call;
  const Decomposition exact = call.parts();
  call.grid = {-1e-12, 18, 36 + 1e-12};
  EXPECT_NEAR(call.parts().whole.mean[2], exact.whole.mean[2], 1e-9);
}

TEST(Arguments, APeriodicPartAloneNeedsNoOtherLengthScaleAndReachesBeyondTheDomain) {
  Call call;
  call.parameters.variance_aperiodic = call.parameters.lengthscale_aperiodic = 0;
  call.grid = {6, 6 + 10 * call.parameters.period};
  const Band band = call.parts().periodic;
  EXPECT_NEAR(band.mean[0], band.mean[1], 1e-9);
  call.bounds.parts = Parts::periodic_only;
  call.model.domain.high = 30;
  EXPECT_LT(call.refined().deviance, inf);
}

// The table's outermost nodes would have a negative period.
TEST(Arguments, OneHarmonicCanBeFittedOnASmallPartOfACycle) {
  Call c;
  c.model.harmonics = 1;
  c.bounds.period = {30, 2000};
  EXPECT_LT(Fitter(c.model, c.bounds, c.design, {}).fit(c.series).deviance, inf);
}

}  // namespace
}  // namespace gpcycle
