// What `base` offers, which has no test program of its own.

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "base/distributions.hpp"
#include "base/indices.hpp"
#include "base/sort.hpp"

namespace gpcycle {
namespace {

TEST(Distributions, MatchTheirClosedForms) {
  using std::numbers::pi;
  EXPECT_NEAR(log_gamma(0.5), std::log(pi) / 2, 1e-14);
  EXPECT_NEAR(digamma(1), -std::numbers::egamma, 1e-14);
  EXPECT_NEAR(trigamma(1), pi * pi / 6, 1e-14);
  EXPECT_NEAR(incomplete_beta(40, 2, 0.01) / (1e-80 * (1 + 40 * 0.99)), 1, 1e-12);
  EXPECT_NEAR(std::erfc(-normal_quantile(0.025) / std::numbers::sqrt2) / 2, 0.025, 1e-14);
  EXPECT_NEAR(student_quantile(1, 0.975), std::tan(0.475 * pi), 1e-11);
  EXPECT_NEAR(student_tails(2, -3), 1 - 3 / std::sqrt(11.0), 1e-14);
  for (const double degrees : {0.2, 3.0, 1e4}) {
    const double expected = degrees / 2 * std::expm1(-2 / degrees * std::log(0.01));
    EXPECT_NEAR(fisher_quantile(2, degrees, 0.99) / expected, 1, 1e-9);
  }
}

TEST(SortBy, KeepsTiesInTheirOrder) {
  std::vector<int> numbers = indices<int>(100);
  sort_by(
      numbers, [](int number) { return number % 2; }, std::greater());
  for (int i = 0; i < 100; ++i) EXPECT_EQ(numbers[i], i < 50 ? 2 * i + 1 : 2 * (i - 50));
}

}  // namespace
}  // namespace gpcycle
