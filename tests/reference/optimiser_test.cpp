#include "base/cancellation.hpp"
#include "base/random.hpp"
#include "reference/autoregression.hpp"
#include "support/without_luksan.hpp"

namespace gpcycle {
namespace {

std::vector<double> second_order_series() {
  Random random(1, Stream::simulation);
  std::vector<double> x(200);
  for (std::size_t t = 2; t < x.size(); ++t)
    x[t] = 0.9 * x[t - 1] - 0.5 * x[t - 2] + random.normal();
  return x;
}

TEST(MaximumLikelihood, IsFoundByAnNloptWithoutLuksansCode) {
  const auto series = second_order_series();
  const auto expected = maximum_likelihood(series, 2);
  ASSERT_NEAR(expected[0], 0.9, 0.2);
  test::expect_without_luksan([&] {
    const auto found = maximum_likelihood(series, 2);
    return std::hypot(found[0] - expected[0], found[1] - expected[1]) < 1e-3;
  });
}

TEST(MaximumLikelihood, CanBeCancelled) {
  Cancellation cancellation;
  const CancellationScope scope(cancellation);
  cancellation.request();
  EXPECT_THROW(maximum_likelihood(second_order_series(), 2), Cancelled);
}

}  // namespace
}  // namespace gpcycle
