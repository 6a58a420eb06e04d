#include <gtest/gtest.h>

#include <Eigen/Cholesky>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>

#include "base/random.hpp"
#include "model/differences/coefficients.hpp"
#include "model/differences/noise_ratios.hpp"
#include "model/differences/regression.hpp"
#include "model/differences/shares.hpp"

namespace gpcycle {
namespace {

Matrix normals(Random& random, Index rows, Index columns) {
  Matrix values(rows, columns);
  for (double& value : values.reshaped()) value = random.normal();
  return values;
}

TEST(QuadraticTail, IsFishersForEqualWeights) {
  for (const int terms : {2, 6, 18}) {
    for (const double degrees : {3.0, 14.5, 200.0}) {
      const boost::math::fisher_f fisher(terms, degrees);
      for (const double p : {0.9, 0.5, 0.05, 1e-4, 1e-12}) {
        const double ratio = quantile(complement(fisher, p)) * terms / degrees;
        EXPECT_NEAR(quadratic_tail(Vector::Ones(terms), ratio, degrees) / p, 1, 0.1) << p;
      }
    }
  }
}

// Two χ²₁ of one weight are exponential, so with pairs of weights the tail has a closed form.
TEST(QuadraticTail, MatchesTheClosedFormForWeightsOfEitherSign) {
  const Vector weights{{1, 1, 0.3, 0.3, -0.4, -0.4}};
  for (const double b : {0.02, 0.3, 2.0, 30.0}) {
    const auto part = [b](double own, double other) {
      return own / (own - other) * own / (own + 0.4) * std::pow(1 + b / own, -5);
    };
    EXPECT_NEAR(quadratic_tail(weights, b, 10) / (part(1, 0.3) + part(0.3, 1)), 1, 0.1) << b;
  }
}

TEST(CombinedPValue, KeepsEqualOnesAndFollowsTheSmallerByItsShare) {
  const std::array shares{0.85, 0.15};
  EXPECT_NEAR(combined_p_value(std::array{0.3, 0.3}, shares), 0.3, 1e-12);
  EXPECT_NEAR(combined_p_value(std::array{1e-20, 0.5}, shares) * 1e20, 1 / 0.85, 1e-6);
  EXPECT_NEAR(combined_p_value(std::array{0.5, 1e-20}, shares) * 1e20, 1 / 0.15, 1e-6);
}

// A random problem of three conditions with two terms each, and a gap in its last sample.
struct Problem {
  static constexpr Index n = 20, count = 3, block = 2;

  explicit Problem(std::uint64_t seed) : random(seed, Stream::simulation) {
    values[n - 1] = std::nan("");
    for (Index i = 0; i < n; ++i) conditions.push_back(static_cast<int>(i % count));
    for (Index i = 0; i < n - 1; ++i) {
      design.row(i).segment(conditions[i] * block, block) = weights[i] * waves.row(i);
    }
  }

  // Generalised least squares on the weighted samples that have a value.
  struct Solved {
    Vector amounts;
    Matrix covariance;
    double squares, log_determinant;
  };
  [[nodiscard]] Solved solve(const Matrix& free, const Matrix& signal) const {
    const Matrix shared = effects.leftCols(n - 1);
    const Eigen::LLT<Matrix> noise(Matrix::Identity(n - 1, n - 1) + shared.transpose() * shared +
                                   signal * signal.transpose());
    Matrix terms(n - 1, nuisance.rows() + free.cols());
    terms << (nuisance * weights.asDiagonal()).leftCols(n - 1).transpose(), free;
    const Matrix x = noise.matrixL().solve(terms);
    const Matrix y = noise.matrixL().solve(Matrix(values.cwiseProduct(weights).head(n - 1)));
    const Eigen::LLT<Matrix> normal(x.transpose() * x);
    const Matrix amounts = normal.solve(x.transpose() * y);
    return {amounts, normal.solve(Matrix::Identity(x.cols(), x.cols())),
            (y - x * amounts).squaredNorm(),
            2 * (noise.matrixLLT().diagonal().array().log().sum() +
                 normal.matrixLLT().diagonal().array().log().sum())};
  }

  [[nodiscard]] double log_bayes_factor(const Matrix& free, const Matrix& signal) const {
    const Solved with = solve(free, signal);
    const Solved without = solve(free, none);
    const auto degrees = static_cast<double>(n - 1 - nuisance.rows() - free.cols());
    return (without.log_determinant - with.log_determinant +
            degrees * std::log(without.squares / with.squares)) /
           2;
  }

  [[nodiscard]] Regression regression() const { return {values, weights, nuisance, effects}; }

  Random random;
  Vector values = normals(random, n, 1);
  Vector weights = (0.5 * normals(random, n, 1)).array().exp();
  Matrix nuisance = normals(random, 3, n), effects = normals(random, 2, n);
  Matrix waves = normals(random, n, block);
  std::vector<int> conditions;
  Matrix design = Matrix::Zero(n - 1, (count * block)), none = Matrix::Zero(n - 1, 0);
};

TEST(Coefficients, GiveTheBayesFactorsOfDenseAlgebra) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Problem p(seed);
    const Coefficients all = p.regression().coefficients(p.waves, p.conditions, Problem::count);
    const std::array level{4.0};
    EXPECT_NEAR(all.log_bayes_factor(level), p.log_bayes_factor(p.none, 2 * p.design), 1e-9);

    const Matrix shared = p.design.leftCols(2) + p.design.middleCols(2, 2) - p.design.rightCols(2);
    EXPECT_NEAR(all.mixed(Vector{{1, 1, -1}}).scaled(Vector{{1, 0.5}}).log_bayes_factor(level),
                p.log_bayes_factor(p.none, shared * Vector{{2, 1}}.asDiagonal()), 1e-9);

    EXPECT_NEAR(all.only(std::array<Index, 1>{2}, 2).terms(1, 1).log_bayes_factor(level),
                p.log_bayes_factor(p.design.leftCols(4), 2 * p.design.rightCols(1)), 1e-9);
  }
}

// Five terms have loops of their own.
TEST(Coefficients, OfFiveTermsAreThoseOfDenseAlgebra) {
  Problem p(1);
  const Matrix waves = normals(p.random, Problem::n, 5);
  Matrix design = Matrix::Zero(Problem::n - 1, Problem::count * 5);
  for (Index i = 0; i < design.rows(); ++i)
    design.row(i).segment(Index{5} * p.conditions[i], 5) = p.weights[i] * waves.row(i);
  const Coefficients all = p.regression().coefficients(waves, p.conditions, Problem::count);
  EXPECT_NEAR(all.log_bayes_factor(std::array{4.0}), p.log_bayes_factor(p.none, 2 * design), 1e-9);
}

TEST(Coefficients, GiveTheFTestAgainstAStrongAlternative) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Problem p(seed);
    const Coefficients last = p.regression()
                                  .coefficients(p.waves, p.conditions, Problem::count)
                                  .only(std::array<Index, 1>{2}, 2);
    const double left = p.solve(p.design, p.none).squares;
    const double statistic = (p.solve(p.design.leftCols(4), p.none).squares / left - 1) * 10 / 2;
    EXPECT_NEAR(last.p_value(1e8) / cdf(complement(boost::math::fisher_f(2, 10), statistic)), 1,
                0.05);
  }
}

TEST(Coefficients, GiveUniformPValuesForNoiseWhateverTheAlternative) {
  Random random(1, Stream::simulation);
  const Matrix waves = normals(random, 14, 3) * Vector{{1, 0.3, 0.05}}.asDiagonal();
  const std::vector<int> conditions(14);
  constexpr int trials = 20'000;
  Vector p_values(trials);
  for (double& p : p_values) {
    p = Regression(normals(random, 14, 1), Vector::Ones(14), Matrix::Ones(1, 14), {})
            .coefficients(waves, conditions, 1)
            .p_value(20);
  }
  for (const double level : {0.005, 0.05, 0.5}) {
    EXPECT_NEAR(static_cast<double>((p_values.array() < level).count()), level * trials,
                3 * std::sqrt(level * trials));
  }
}

TEST(Regression, GivesTheLevelsOfDenseAlgebraAndPassesOverARepeatedTerm) {
  const Problem p(1);
  const auto plain = p.solve(p.none, p.none);
  const auto full = p.solve(p.design, p.none);
  const Vector sum{{1, -1, 0.5}};
  const auto level = p.regression().levels(sum.transpose(), p.waves, p.conditions, 3).front();
  EXPECT_NEAR(level.variance, sum.dot(plain.covariance * sum), 1e-10);
  EXPECT_NEAR(level.value - level.slopes.dot(full.amounts.tail(6)), sum.dot(full.amounts.head(3)),
              1e-10);

  const Regression twice(p.values, p.weights, p.nuisance.replicate(2, 1), p.effects);
  EXPECT_LT((twice.amounts().head(3) - plain.amounts).norm(), 1e-10);
  EXPECT_EQ(twice.coefficients(p.waves, p.conditions, 3).degrees, 16);
  EXPECT_NEAR(Regression(p.values, p.weights, p.nuisance, {}).residual_shares().sum(), 16, 1e-10);
}

// The logarithms of two scaled inverse χ²s differ by the logarithm of an F, whatever their level,
// and so do those of their estimates.
TEST(NoiseRatios, MatchQuadratureForTwoConditions) {
  const Vector degrees{{12, 5}};
  const auto log_f = [](double x, double first, double second) {
    return pdf(boost::math::fisher_f(first, second), std::exp(x)) * std::exp(x);
  };
  for (const double ratio : {0.2, 1.0, 9.0}) {
    const NoiseRatios ratios(Vector{{3, 3 * ratio}}, degrees);
    const auto moment = [&](double likeness, int power) {
      return boost::math::quadrature::gauss_kronrod<double, 61>::integrate(
          [&](double x) {
            return std::pow(x, power) * log_f(x, likeness, likeness) *
                   log_f(std::log(ratio) - x, degrees[1], degrees[0]);
          },
          -20.0, 20.0);
    };
    for (Index k = 1; k < 4; ++k) {
      const double likeness = NoiseRatios::likenesses[k];
      std::vector<double> shares(4);
      shares[k] = 1;
      const Vector means = ratios.posterior(shares).means;
      EXPECT_NEAR(means[1] - means[0], moment(likeness, 1) / moment(likeness, 0), 0.03);
      EXPECT_NEAR(ratios.log_likelihoods()[k] - ratios.log_likelihoods()[1],
                  std::log(moment(likeness, 0) / moment(NoiseRatios::likenesses[1], 0)), 0.03);
    }
  }
}

TEST(Shares, AreThoseOfAPlantedMixture) {
  Random random(1, Stream::simulation);
  Matrix logs(5000, 2);
  for (Index g = 0; g < logs.rows(); ++g) {
    const double value = random.normal() + (g % 5 == 0 ? 2 : 0);
    logs.row(g) << -value * value / 2, -(value - 2) * (value - 2) / 2;
  }
  EXPECT_NEAR(learn_shares(logs, {1, 1})[1], 0.2, 0.02);
  EXPECT_NEAR(chances_of(Vector{{-900, -900 + std::log(4)}}, std::array{0.8, 0.2})[1], 0.5, 1e-9);
}

}  // namespace
}  // namespace gpcycle
