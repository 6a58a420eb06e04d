#include <gmock/gmock.h>

#include <cstring>
#include <numeric>

#include "study/design/design_steps.hpp"
#include "study/detection/calls.hpp"
#include "study/detection/detection_test.hpp"
#include "study/survey/value_checks.hpp"
#include "study/testing/fdr.hpp"

namespace gpcycle {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;

auto near(double value) { return DoubleNear(value, 1e-12); }

TEST(Fdr, QValuesFollowBenjaminiAndHochberg) {
  EXPECT_THAT(q_values(std::array{0.04, no_value, 0.01, 0.03, 0.9}),
              ElementsAre(near(0.04 * 4 / 3), IsNan(), near(0.04), near(0.04 * 4 / 3), near(0.9)));
}

TEST(Fdr, LocalRatesAddUpToTheNullsExpected) {
  std::vector<double> p_values = even_grid({0.001, 1}, 1000);
  const auto all_null = local_false_rates(SortedPValues(p_values));
  EXPECT_NEAR(std::reduce(all_null.begin(), all_null.end()), 1000, 1e-6);
  std::fill_n(p_values.begin(), 100, 1e-4);
  const auto rates = local_false_rates(SortedPValues(p_values));
  EXPECT_NEAR(std::reduce(rates.begin(), rates.begin() + 100), 1000 * 1e-4, 1e-9);
}

class Calling : public testing::Test {
 protected:
  Calling() {
    for (const auto& [ratio, evidence, period] :
         std::vector<std::array<double, 3>>{{0.5, 9.99, 22},
                                            {no_value, no_value, no_value},
                                            {0.9, 2, 24},
                                            {0.5, 9.98, 26},
                                            {0.1, 5, 20}}) {
      GeneResult& gene = genes_.emplace_back();
      gene.status = std::isnan(ratio) ? Status::constant : Status::ok;
      gene.ratio.mean = ratio;
      gene.log_bayes_factor = evidence;
      gene.parameters.period = period;
      p_values_.push_back(1 - evidence / 10);
    }
  }

  [[nodiscard]] Calls call(const CallSettings& settings) const {
    const Reference reference{"", true, "", {1, 0, 0, 1, 1}, {{23}, {}, {}, {26}, {21}}};
    return call_genes(genes_, p_values_, reference, settings);
  }

  std::vector<double> p_values_;
  std::vector<GeneResult> genes_;
};

TEST_F(Calling, ByDefaultRanksByEvidenceAndCutsAtQ) {
  const Calls calls = call({});
  EXPECT_THAT(calls.order, ElementsAre(0, 3, 4, 2, 1));
  EXPECT_THAT(calls.selected, ElementsAre(1, 0, 0, 1, 0));
  EXPECT_EQ(calls.fitted, 4);
  EXPECT_EQ(calls.cutoff, 9.98);
  const auto [both, gp_only, reference_only, neither] = calls.confusion;
  EXPECT_THAT((std::array{both, gp_only, reference_only, neither}), ElementsAre(2, 0, 1, 2));
  EXPECT_DOUBLE_EQ(calls.period_r2, 1 - 1.0 / 8);
}

TEST_F(Calling, TiesKeepInputOrderAndEachCutOffCounts) {
  const Calls top = call({.rank_by = RankBy::ratio, .top = 2});
  EXPECT_THAT(top.order, ElementsAre(2, 0, 3, 4, 1));
  EXPECT_THAT(top.selected, ElementsAre(1, 0, 1, 0, 0));
  EXPECT_EQ(call({.rank_by = RankBy::ratio}).selected_count, 3);
  EXPECT_EQ(call({.rank_by = RankBy::ratio, .quantile = 0.75}).selected_count, 1);
  EXPECT_EQ(call({.top = 99}).selected_count, 4);
  EXPECT_EQ(call({.rank_by = RankBy::ratio, .fdr = 0.7}).selected_count, 3);
}

TEST(Analysis, SaysWhyAGeneCannotBeFitted) {
  const Design design(even_grid({0, 20}, 6));
  const auto status = [&](const std::vector<double>& values, bool log2 = false) {
    return Preparer({.times = design.times, .log2 = log2})(values).status;
  };
  EXPECT_EQ(status({1, 2, 3, 4, NAN, NAN}), Status::ok);
  EXPECT_EQ(status({1, 2, 3, NAN, NAN, NAN}), Status::too_few_times);
  EXPECT_EQ(status(std::vector<double>(6, NAN)), Status::no_values);
  EXPECT_EQ(status({5, 5, 5, NAN, 5, 5}), Status::constant);
  EXPECT_EQ(status({0, 2, 3, 4, 5, 6}, true), Status::ok);
  EXPECT_EQ(status({-1, 2, 3, 4, 5, 6}, true), Status::not_positive);
}

TEST(Curves, PackingLosesUnderHalfAStep) {
  const std::vector<double> curve{-2, 0.3, 1.77, 5};
  const Band band{curve, {1, 1, 1, 1}};
  std::string bytes(packed_curves_size(curve.size()), '\0');
  pack_curves({{band, band, band}, curve}, bytes);
  std::array<float, 2> scale{};
  std::memcpy(scale.data(), bytes.data(), sizeof scale);
  for (std::size_t i = 0; i < curve.size(); ++i) {
    EXPECT_NEAR(scale[0] + scale[1] * static_cast<unsigned char>(bytes[8 + i]), curve[i],
                7.0 / 510);
  }
}

TEST(Warnings, NameShortAndSparseDesigns) {
  const auto warnings = [](Range record, int count) {
    return design_warnings({even_grid(record, count)}, {});
  };
  EXPECT_THAT(warnings({0, 44}, 12), testing::IsEmpty());
  EXPECT_THAT(warnings({0, 11}, 12), ElementsAre(HasSubstr("too short")));
  EXPECT_THAT(warnings({0, 22}, 12), ElementsAre(HasSubstr("drift")));
  EXPECT_THAT(warnings({0, 96}, 13), ElementsAre(HasSubstr("too sparse")));
}

TEST(Warnings, NamePeriodsThatAlias) {
  const auto warnings = [](double shortest) {
    return design_warnings({.times = even_grid({0, 44}, 12), .bounds = {.period = {shortest, 28}}},
                           {});
  };
  EXPECT_THAT(warnings(8), testing::IsEmpty());
  EXPECT_THAT(warnings(7), ElementsAre(HasSubstr("alias")));
}

TEST(Warnings, TellCountsFromLogarithmsAndRatios) {
  const auto counts = [](const std::vector<double>& values) {
    ValueDetector detector;
    detector.see(values);
    return detector.looks_like_counts();
  };
  EXPECT_TRUE(counts({0, 12, 340, 9000, NAN}));
  EXPECT_TRUE(counts({0.5, 12.2, 340.1, 9000.7}));
  EXPECT_FALSE(counts({7.2, 9.5, 14.1}));
  EXPECT_FALSE(counts({-3, 200, 5000}));
}

}  // namespace
}  // namespace gpcycle
