#include "study/compare.hpp"

#include <gmock/gmock.h>

#include <numbers>

#include "base/random.hpp"

namespace gpcycle {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

// The first four genes lose, gain, delay and keep a rhythm. The others are noise.
class Compare : public testing::Test {
 protected:
  Compare() {
    std::vector<std::string> conditions;
    for (int i = 0; i < values_.cols(); ++i) {
      samples_.times.push_back(4 * (i % 12));
      conditions.emplace_back(i < 12 ? "WT" : "KO");
    }
    samples_.add_words("condition", conditions);
    Random random(1, Stream::simulation);
    for (double& value : values_.reshaped()) value = 8 + 0.1 * random.normal();
    for (Index i = 0; i < 12; ++i) {
      const auto wave = [&](double peak) {
        return std::cos(2 * std::numbers::pi * (samples_.times[i] - peak) / 24);
      };
      values_.col(i).head(4) += Vector{{wave(6), 0, wave(22), wave(3)}};
      values_.col(12 + i).head(4) += Vector{{0, wave(6), 2 * wave(3), 1 + wave(3)}};
    }
  }

  SampleTable samples_;
  Matrix values_{250, 24};
  Options options_{.threads = 1};
};

TEST_F(Compare, FindsWhatWasPlanted) {
  const Comparison result = compare(values_, samples_, options_);
  EXPECT_THAT(result.conditions, ElementsAre("WT", "KO"));
  const auto category = [&](std::size_t gene) { return result.genes[gene].difference.category; };
  EXPECT_THAT((std::array{category(0), category(1), category(2), category(3), category(4)}),
              ElementsAre(Category::loss, Category::gain, Category::change, Category::same,
                          Category::arrhythmic));
  EXPECT_NEAR(result.rhythm(2, 0).phase.value, 22, 0.4);
  EXPECT_NEAR(result.pair(2, 1).phase_shift.value, 5, 0.4);
  EXPECT_NEAR(result.pair(2, 1).amplitude_change.value, 1, 0.15);
  EXPECT_NEAR(result.pair(3, 1).mean_change.value, 1, 0.1);
  EXPECT_TRUE(std::isnan(result.pair(0, 1).phase_shift.value));
}

TEST_F(Compare, DoesNotDependOnThreadsTheOrderOfGenesOrTheControl) {
  const Comparison first = compare(values_, samples_, options_);
  options_.threads = 3;
  options_.control = "KO";
  const Comparison second = compare(values_.colwise().reverse(), samples_, options_);
  for (std::size_t g = 0; g < first.genes.size(); ++g) {
    const std::size_t same = first.genes.size() - 1 - g;
    EXPECT_NEAR(second.genes[same].difference.q_value / first.genes[g].difference.q_value, 1, 1e-6);
    EXPECT_NEAR(second.pair(same, 1).mean_change.value, -first.pair(g, 1).mean_change.value, 1e-6);
  }
  EXPECT_EQ(second.genes.back().difference.category, Category::gain);
}

TEST_F(Compare, GivesBadGenesAStatus) {
  values_.row(4).setConstant(no_value);
  values_.row(5).setConstant(3);
  values_.row(6).tail(9).setConstant(no_value);
  values_.row(7) *= 1e150;
  const Comparison result = compare(values_, samples_, options_);
  EXPECT_EQ(result.genes[4].status, Status::no_values);
  EXPECT_EQ(result.genes[5].status, Status::constant);
  EXPECT_EQ(result.genes[6].status, Status::too_few_times);
  EXPECT_TRUE(result.different(0) && !result.different(4) && !result.different(7));
  EXPECT_EQ(result.order.back(), 6);
}

TEST_F(Compare, RefusesBadArgumentsAndCanBeCancelled) {
  const auto refusal = [](const char* words) {
    return ThrowsMessage<std::invalid_argument>(HasSubstr(words));
  };
  EXPECT_THAT([&] { compare(values_, {samples_.times}); }, refusal("one condition"));
  EXPECT_THAT([&] { compare(values_, samples_, {.control = "wt"}); }, refusal("'WT', 'KO'"));
  EXPECT_THROW(compare(values_.leftCols(23), samples_), std::invalid_argument);
  Progress progress;
  Cancellation cancellation;
  cancellation.request();
  EXPECT_THROW(compare(values_, samples_, options_, progress, cancellation), Cancelled);
}

}  // namespace
}  // namespace gpcycle
