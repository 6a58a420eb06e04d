#include <Eigen/Cholesky>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <numbers>

#include "kernel/periodic.hpp"
#include "support/reference.hpp"

namespace gpcycle {
namespace {

constexpr std::array all_smoothness{Smoothness::half, Smoothness::three_halves,
                                    Smoothness::five_halves};

/// A function, as its derivative of any order at any time.
using Function = std::function<double(int, double)>;

// The RKHS inner product from its definition, by quadrature. `kink` splits the integral.
double inner_product(const KernelSplit& split, const Function& g, const Function& h, double kink) {
  const int m = order(split.matern.smoothness);
  const double rate = std::sqrt(2.0 * m - 1) / split.matern.lengthscale;
  const auto whitened = [&](const Function& f, double t) {
    double sum = 0;
    double binomial = 1;
    for (int r = 0; r <= m; ++r) {
      sum += binomial * std::pow(rate, m - r) * f(r, t);
      binomial *= (m - r) / (r + 1.0);
    }
    return sum;
  };
  const auto integral = [&](double from, double to) {
    return boost::math::quadrature::gauss_kronrod<double, 61>::integrate(
        [&](double t) { return whitened(g, t) * whitened(h, t); }, from, to, 3);
  };
  const double square = rate * rate;
  const std::array constants{2 * rate, 4 * std::pow(rate, 3), 16 * std::pow(rate, 5) / 3};
  const Eigen::MatrixXd full{
      {1, 0, -square / 3}, {0, m == 2 ? square : square / 3, 0}, {-square / 3, 0, square * square}};
  const auto state = [&](const Function& f) -> Vector {
    return Vector::NullaryExpr(m,
                               [&](Index r) { return f(static_cast<int>(r), split.domain.low); });
  };
  return (integral(split.domain.low, kink) + integral(kink, split.domain.high)) /
             constants.at(m - 1) +
         state(g).dot(full.topLeftCorner(m, m).llt().solve(state(h)));
}

// A basis function is a sinusoid, so its values a quarter of a cycle apart give its derivatives.
Function basis_function(const KernelSplit& split, Index row) {
  const double w =
      2 * std::numbers::pi * static_cast<double>(row % split.harmonics + 1) / split.period;
  return [=](int derivative, double t) {
    const double moved = t + derivative * std::numbers::pi / 2 / w;
    return std::pow(w, derivative) * split.basis({&moved, 1})(row, 0);
  };
}

// k(x, ·), differentiated as a polynomial times an exponential.
Function matern_section(const Matern& matern, double x) {
  return [=](int derivative, double t) {
    const int m = order(matern.smoothness);
    std::array<double, 3> c{1, m > 1 ? 1.0 : 0, m > 2 ? 1.0 / 3 : 0};
    for (int i = 0; i < derivative; ++i) c = {c[1] - c[0], 2 * c[2] - c[1], -c[2]};
    const double rate = matern.decay_rate();
    const double r = rate * std::abs(t - x);
    return std::pow(t > x ? rate : -rate, derivative) * (c[0] + r * (c[1] + r * c[2])) *
           std::exp(-r);
  };
}

TEST(Kernel, MatchesTheReferenceValues) {
  for (auto row : test::read_rows("kernels.tsv")) {
    const KernelSplit split{
        {static_cast<Smoothness>(std::lround(row["nu"] + 0.5)), row["lengthscale"]},
        row["period"],
        static_cast<int>(row["harmonics"]),
        {row["a"], row["b"]}};
    const Times x{&row["x"], 1};
    const Times y{&row["y"], 1};
    EXPECT_NEAR(split.matern(x[0] - y[0]) / row["matern"], 1, 1e-9);
    EXPECT_NEAR(split.matern.covariance(x, y)(0, 0) / row["matern"], 1, 1e-9);
    EXPECT_NEAR(split.periodic(x, y)(0, 0) / row["periodic"], 1, 1e-9);
  }
}

TEST(Kernel, GramMatrixMatchesQuadrature) {
  for (const Smoothness smoothness : all_smoothness) {
    const KernelSplit split{{smoothness, 13}, 22.7, 3, {-5, 41}};
    const Matrix gram = split.gram();
    for (Index i = 0; i < gram.rows(); ++i) {
      for (Index j = 0; j < gram.cols(); ++j) {
        EXPECT_NEAR(gram(i, j),
                    inner_product(split, basis_function(split, i), basis_function(split, j), 10),
                    1e-8);
      }
    }
  }
}

TEST(Kernel, BothKernelsReproduceTheHarmonics) {
  const double x = 17.3;
  for (const Smoothness smoothness : all_smoothness) {
    const KernelSplit split{{smoothness, 9}, 24, 2, {0, 40}};
    const Vector weights = split.gram().llt().solve(split.basis({&x, 1}));
    const Function periodic_section = [&](int derivative, double t) {
      double sum = 0;
      for (Index i = 0; i < weights.size(); ++i)
        sum += weights[i] * basis_function(split, i)(derivative, t);
      return sum;
    };
    EXPECT_NEAR(periodic_section(0, 5), split.periodic({&x, 1}, std::array{5.0})(0, 0), 1e-12);
    for (Index i = 0; i < weights.size(); ++i) {
      const Function harmonic = basis_function(split, i);
      EXPECT_NEAR(inner_product(split, matern_section(split.matern, x), harmonic, x),
                  harmonic(0, x), 1e-8);
      EXPECT_NEAR(inner_product(split, periodic_section, harmonic, x), harmonic(0, x), 1e-8);
    }
  }
}

// Only a positive definite matrix has a Cholesky factor.
bool eigenvalues_exceed(double least, const KernelSplit& split, Range over) {
  const Vector grid = Vector::LinSpaced(90, over.low, over.high);
  const Times times(grid.data(), grid.size());
  Matrix shifted = split.aperiodic(times, times);
  shifted.diagonal().array() -= least;
  EXPECT_TRUE(shifted.allFinite());
  return shifted.llt().info() == Eigen::Success;
}

TEST(Kernel, AperiodicPartIsPositiveSemiDefiniteOnlyOnTheDomain) {
  for (const Smoothness smoothness : all_smoothness) {
    for (const double lengthscale : {2, 10, 60}) {
      for (const double period : {20.0, 23.3, 28.0}) {
        EXPECT_TRUE(eigenvalues_exceed(-1e-10, {{smoothness, lengthscale}, period, 20, {26, 54}},
                                       {26, 54}));
      }
    }
    EXPECT_FALSE(eigenvalues_exceed(-0.01, {{smoothness, 10}, 24, 20, {26, 74}}, {26, 150}));
  }
}

TEST(Kernel, SlopesMatchFiniteDifferences) {
  using Variable = KernelSplit::Variable;
  const std::array times{0.0, 3.5, 19.0, 44.0};
  constexpr double step = 1e-6;
  for (const Smoothness smoothness : all_smoothness) {
    const KernelSplit split{{smoothness, 14}, 23.1, 6, {0, 44}};
    for (const auto variable : {Variable::log_lengthscale, Variable::log_period}) {
      std::array<KernelSplit, 2> moved{split, split};
      for (int side = 0; side < 2; ++side) {
        (variable == Variable::log_period ? moved[side].period : moved[side].matern.lengthscale) *=
            std::exp(side == 0 ? step : -step);
      }
      const auto difference = [&](auto of) -> Matrix {
        return (of(moved[0]) - of(moved[1])) / (2 * step);
      };
      EXPECT_TRUE(
          split.gram_slope(variable).isApprox(difference([](auto& s) { return s.gram(); }), 1e-6));
      EXPECT_TRUE(split.basis_slope(times, variable)
                      .isApprox(difference([&](auto& s) { return s.basis(times); }), 1e-6));
      if (variable == Variable::log_period) continue;
      EXPECT_TRUE(
          split.matern.covariance_slope(times, times)
              .isApprox(difference([&](auto& s) { return s.matern.covariance(times, times); }),
                        1e-6));
    }
  }
}

TEST(Kernel, CovarianceIsTheSameInAnyOrderAndAtAnyDistance) {
  const Matern matern{Smoothness::five_halves, 3};
  const std::array x{-4.0, 2.0, 7.5, 5000.0};
  for (const auto& y : {std::array{0.0, 2.0, 9.0, 4999.0}, std::array{9.0, 0.0, 4999.0, 2.0}}) {
    const Matrix covariance = matern.covariance(x, y);
    for (Index i = 0; i < 4; ++i) {
      for (Index j = 0; j < 4; ++j) EXPECT_NEAR(covariance(i, j), matern(x[i] - y[j]), 1e-14);
    }
  }
}

}  // namespace
}  // namespace gpcycle
