#include <array>

#include "kernel/periodic.hpp"
#include "support/refusal.hpp"

namespace gpcycle {
namespace {

constexpr std::array three_times{0.0, 10.0, 30.0};
constexpr KernelSplit valid{{Smoothness::three_halves, 10}, 24, 20, {0, 48}};

void expect_refused(const KernelSplit& split, const char* words) {
  EXPECT_REFUSED(split.basis(three_times), words);
  EXPECT_REFUSED(split.basis_slope(three_times, KernelSplit::Variable::log_period), words);
  EXPECT_REFUSED(split.gram(), words);
  EXPECT_REFUSED(split.gram_slope(KernelSplit::Variable::log_lengthscale), words);
  EXPECT_REFUSED(split.periodic(three_times, three_times), words);
  EXPECT_REFUSED(split.aperiodic(three_times, three_times), words);
}

void expect_refused(const Matern& matern, const char* words) {
  EXPECT_REFUSED(matern.decay_rate(), words);
  EXPECT_REFUSED(matern.spectral_constant(), words);
  EXPECT_REFUSED(matern(1), words);
  EXPECT_REFUSED(matern.slope(1), words);
  EXPECT_REFUSED(matern.covariance(three_times, three_times), words);
  EXPECT_REFUSED(matern.covariance_slope(three_times, three_times), words);
  expect_refused({matern, valid.period, valid.harmonics, valid.domain}, words);
}

TEST(KernelArguments, LengthsMustBePositiveAndFinite) {
  for (const double bad : {0.0, -1.0, HUGE_VAL, std::nan("")}) {
    expect_refused(Matern{Smoothness::half, bad}, "length scale");
    expect_refused({valid.matern, bad, 20, valid.domain}, "period");
    expect_refused({valid.matern, 24, 20, {0, bad}}, "domain");
  }
}

TEST(KernelArguments, EnumerationsMustBeKnown) {
  for (const int bad : {0, 4})
    expect_refused(Matern{static_cast<Smoothness>(bad), 1}, "smoothness");
  EXPECT_REFUSED(valid.gram_slope(static_cast<KernelSplit::Variable>(2)), "variable");
  EXPECT_REFUSED(valid.basis_slope(three_times, static_cast<KernelSplit::Variable>(2)), "variable");
}

TEST(KernelArguments, ThereMustBeAHarmonic) {
  for (const int bad : {0, -1}) expect_refused({valid.matern, 24, bad, valid.domain}, "harmonic");
}

TEST(KernelArguments, TimesMustBeFinite) {
  for (const double bad : {HUGE_VAL, std::nan("")}) {
    const std::array spoilt{0.0, bad};
    EXPECT_REFUSED(valid.matern(bad), "lag");
    EXPECT_REFUSED(valid.matern.slope(bad), "lag");
    EXPECT_REFUSED(valid.matern.covariance(spoilt, three_times), "finite");
    EXPECT_REFUSED(valid.matern.covariance_slope(three_times, spoilt), "finite");
    EXPECT_REFUSED(valid.basis(spoilt), "finite");
    EXPECT_REFUSED(valid.periodic(three_times, spoilt), "finite");
  }
}

TEST(KernelArguments, AShortDomainIsRefusedOnlyIfTheGramMatrixIsSingular) {
  EXPECT_REFUSED((KernelSplit{valid.matern, 24, 20, {0, 4}}.periodic(three_times, three_times)),
                 "long enough");
  EXPECT_TRUE(
      (KernelSplit{valid.matern, 24, 2, {0, 12}}.periodic(three_times, three_times).allFinite()));
}

}  // namespace
}  // namespace gpcycle
