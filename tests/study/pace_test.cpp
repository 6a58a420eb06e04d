#include "study/dealing/pace.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace gpcycle {
namespace {

// The first line with a time left, when the count at each tenth of a second is done(seconds).
template <typename Done>
std::string first_estimate(Pace pace, std::size_t total, Done done) {
  for (int tick = 0; tick < 10'000; ++tick) {
    const auto count = static_cast<std::size_t>(std::clamp(done(tick / 10.0), 0.0, 1.0 * total));
    const auto line = pace.update(count, total, tick / 10.0);
    if (line && line->ends_with("left")) return *line;
  }
  return "";
}

TEST(Pace, LeavesTheSetUpOutOfTheRate) {
  EXPECT_TRUE(first_estimate(Pace("genes", true), 4000, [](double now) {
                return std::round(100 * (now - 30));
              }).ends_with("100 a second, 40 s left"));
}

TEST(Pace, GivesNoTimeUntilTheLastPassIsMeasured) {
  const auto done = [](double now) {
    return std::round(now < 2 ? 500 * now : 1000 + 20 * (now - 2));
  };
  EXPECT_TRUE(first_estimate(Pace(Pace::of_genes(true), true), 2000, done)
                  .ends_with("20 a second, 50 s left"));
}

}  // namespace
}  // namespace gpcycle
