#include "bindings/common/call.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "base/units.hpp"
#include "bindings/common/intake.hpp"
#include "bindings/common/outcome.hpp"
#include "study/analyse.hpp"

namespace gpcycle::bindings {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

// Three genes, twice at each of six times.
class Calls : public testing::Test {
 public:
  Calls() {
    for (Index i = 0; i < values.cols(); ++i) {
      times.push_back(4.0 * static_cast<double>(i % 6));
      for (Index gene = 0; gene < 3; ++gene) {
        const double noise = std::sin(static_cast<double>(7 * i * i + gene));
        values(gene, i) =
            50.5 + noise + 10 * std::cos(two_pi * times.back() / 24 - static_cast<double>(gene));
      }
    }
    request.values = {values.data(), 3, 12, 12, 1};
    request.sample_data = {{"time", {}, times}};
  }

  [[nodiscard]] Outcome run() const {
    Call call(request);
    while (!call.wait()) call.messages();
    return call.outcome();
  }
  void expect_refusal(const testing::Matcher<std::string>& words) const {
    EXPECT_THAT([&] { return run(); }, ThrowsMessage<std::invalid_argument>(words));
  }
  void add_halves(const std::string& name) {
    std::vector<std::string> cells(6, "a");
    cells.resize(12, "b");
    request.sample_data.push_back({name, cells, {}});
  }

  Matrix values{3, 12};
  std::vector<double> times;
  Request request{.language = Language::python,
                  .verb = "detect",
                  .input = "x",
                  .time_column = "time",
                  .options = {{"starts", {"2"}}, {"draws", {"20"}}, {"period", {"24"}}}};
};

const FrameColumn& column(const DataFrame& frame, std::string_view name) {
  return *std::ranges::find(frame, name, &FrameColumn::name);
}

TEST_F(Calls, GiveTheLibrarysNumbersAndCurvesThroughTheValues) {
  const Outcome outcome = run();
  const Results expected =
      analyse(values, {times}, {.period = Range{24, 24}, .starts = 2, .draws = 20});
  const DataFrame& genes = outcome.frames.at("genes");
  const std::size_t size = outcome.records.size() / 3;
  for (std::size_t rank = 0; rank < 3; ++rank) {
    const std::size_t gene = expected.calls.order[rank];
    EXPECT_EQ(column(genes, "id").texts[rank], std::to_string(gene + 1));
    EXPECT_EQ(column(genes, "p_value").numbers[rank], expected.calls.p_values[gene]);
    EXPECT_EQ(column(genes, "ratio").numbers[rank], expected.genes[gene].ratio.mean);
    const DataFrame curves = curves_of(outcome.records.substr(gene * size, size), outcome.grid, {});
    for (std::size_t i = 0; i < outcome.grid.size(); ++i) {
      const double truth =
          50.5 + 10 * std::cos(two_pi * outcome.grid[i] / 24 - static_cast<double>(gene));
      EXPECT_NEAR(column(curves, "whole_mean").numbers[i], truth, 1.5);
    }
  }
  EXPECT_THROW(curves_of("short", outcome.grid, {}), std::invalid_argument);
  EXPECT_THROW(curves_of("short", outcome.grid, {"a", "b"}), std::invalid_argument);
}

TEST_F(Calls, PoolNoConditionsAndWarnOfOtherGroups) {
  const auto warnings = [&] { return testing::PrintToString(run().lists.at("warnings")); };
  add_halves("replicate");
  EXPECT_THAT(warnings(), Not(HasSubstr("pooled")));
  add_halves("room");
  EXPECT_THAT(warnings(), HasSubstr("differ in 'room' ('a', 'b') were pooled"));
  add_halves("genotype");
  expect_refusal(AllOf(HasSubstr("differ in 'genotype'"), HasSubstr("covariate='genotype'")));
  request.options.push_back({"covariate", {"room"}});
  EXPECT_THAT(warnings(), Not(HasSubstr("pooled")));
}

TEST_F(Calls, PoolNoConditionsThatShareNoTimeOrAreOnlyInTheNames) {
  for (std::size_t i = 0; i < 12; ++i) {
    request.sample_data[0].numbers[i] += i < 6 ? 0 : 2;
    request.sample_names.push_back((i < 6 ? "WT_" : "KO_") + std::to_string(i));
  }
  expect_refusal(HasSubstr("differ in their names ('KO', 'WT')"));
  add_halves("genotype");
  expect_refusal(HasSubstr("differ in 'genotype'"));
  request.options.push_back({"covariate", {"genotype"}});
  EXPECT_EQ(column(run().frames.at("genes"), "status").texts[0], "ok");
}

TEST_F(Calls, ReadRepeatedTitlesAsReplicatesAndTenthsAsTenths) {
  const auto times_of = [&](const std::vector<std::string>& labels) {
    request.sample_data = {{"time", labels, {}}};
    return column(run().frames.at("samples"), "time").numbers;
  };
  EXPECT_THAT(
      times_of({"0", "4", "8", "12", "0.1", "4.1", "8.1", "12.1", "0.2", "4.2", "8.2", "8.5"}),
      testing::ElementsAre(0, 0, 0, 4, 4, 4, 8, 8, 8, 8.5, 12, 12));
  EXPECT_EQ(times_of({"0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7", "0.8", "0.9", "1",
                      "1.1"})[11],
            1.1);
}

TEST_F(Calls, TakeTheCovariateTimeForTheTrendWhateverElseHasThatName) {
  request.options.push_back({"covariate", {"time"}});
  const auto expected = column(run().frames.at("genes"), "log_bayes_factor").numbers;
  request.sample_data[0].name = request.time_column = "zt";
  add_halves("time");
  EXPECT_EQ(column(run().frames.at("genes"), "log_bayes_factor").numbers, expected);
}

TEST(Matching, GoesByPositionOnlyIfNoSampleIsNamed) {
  using Rows = std::vector<std::size_t>;
  const auto match = [](const std::vector<std::string>& names, const TextColumn& key) {
    return match_samples(names, {{"time", {"0", "4", "8"}}, key}, "`samples`");
  };
  EXPECT_EQ(match({"11", "12", "13"}, {"sample", {"13", "11", "12"}}), (Rows{1, 2, 0}));
  EXPECT_EQ(match({"out/S-1.bam", "X2.a"}, {"", {"2-a", "other", "s_1"}}), (Rows{2, 0}));
  EXPECT_EQ(match({"a", "a", "b"}, {"sample", {"a", "a", "b"}}), (Rows{0, 1, 2}));
  EXPECT_EQ(match({"a", "b", "c"}, {"", {"7", "8", "9"}}), std::nullopt);
  EXPECT_EQ(match({"a", "b", "c"}, {"diet", {"x", "y", "z"}}), std::nullopt);
  for (const TextColumn& key : std::vector<TextColumn>{
           {"sample", {"x", "y", "z"}}, {"", {"x", "y", "z"}}, {"library", {"b", "a", "a"}}}) {
    EXPECT_THROW(match({"a", "b", "c"}, key), std::invalid_argument);
  }
  EXPECT_THROW(match({"a", "a", "b"}, {"sample", {"b", "a", "c"}}), std::invalid_argument);
}

TEST_F(Calls, NameNoFileOrFlagInTheirRemedies) {
  const auto of_the_package = [](const char* cause) {
    return AllOf(HasSubstr(cause), Not(HasSubstr("--")), Not(HasSubstr("sheet")),
                 Not(HasSubstr("`columns`")), Not(HasSubstr("gpcycle inspect")));
  };
  request.options.push_back({"subject", {"donor"}});
  expect_refusal(of_the_package("no such column"));
  request.options.back() = {"counts", {"true"}};
  values.col(3).setZero();
  expect_refusal(of_the_package("has no counts"));
  request.verb = "compare";
  request.options.clear();
  request.condition_columns = {"kind"};
  request.sample_data.push_back({"kind", std::vector<std::string>(12, "a"), {}});
  expect_refusal(of_the_package("nothing to compare"));
  request.sample_data.back().cells[0] = "b";
  expect_refusal(of_the_package("only 1 distinct time"));
}

TEST_F(Calls, StopWhenTheyAreDroppedAndKeepTheInstructionSetMeanwhile) {
  const std::string best = run().texts.at("isa");
  if (best == "baseline") GTEST_SKIP() << "needs a CPU with two instruction sets";
  const std::vector<double> gene(values.row(0).begin(), values.row(0).end());
  Request endless = request;
  endless.values = {gene.data(), 200'000, 12, 0, 1};
  endless.options = {{"exact", {"true"}}, {"evidence", {"gene"}}, {"threads", {"1"}}};
  request.options.push_back({"isa", {"baseline"}});
  {
    Call call(endless);
    while (call.messages().empty()) ASSERT_FALSE(call.wait());
    expect_refusal(HasSubstr("another call is running with isa=\"" + best + '"'));
  }
  EXPECT_EQ(run().texts.at("isa"), "baseline");
}

TEST(Choices, ApplyInTheOrderOfTheirDefinition) {
  Choices choices("detect", Language::r);
  choices.apply({{"nu_periodic", {"0.5"}}, {"nu", {"2.5"}}, {"covariate", {"a,b", "c"}}});
  EXPECT_EQ(choices.core.nu_periodic, Smoothness::half);
  EXPECT_EQ(choices.core.nu_aperiodic, Smoothness::five_halves);
  EXPECT_THAT(choices.core.covariates, testing::ElementsAre("a,b", "c"));
  EXPECT_THROW(choices.apply({{"fdr", {"0.1"}}, {"top", {"3"}}}), std::invalid_argument);
  EXPECT_THROW(choices.apply({{"restart", {"true"}}}), UnknownOption);
}

TEST(Choices, RewordOptionsButNotTheUsersText) {
  const std::string message =
      "A gene's id '--counts' needs --counts, --null strict, --period in hours or --subject 'a b'.";
  EXPECT_EQ(Choices("detect", Language::r).spelt(message),
            "A gene's id '--counts' needs counts = TRUE, null = \"strict\", `period` in hours or "
            "subject = 'a b'.");
  EXPECT_EQ(Choices("detect", Language::python).spelt(message),
            "A gene's id '--counts' needs counts=True, null=\"strict\", `period` in hours or "
            "subject='a b'.");
}

}  // namespace
}  // namespace gpcycle::bindings
