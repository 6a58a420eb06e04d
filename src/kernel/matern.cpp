#include "kernel/matern.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "kernel/checks.hpp"

namespace gpcycle {
namespace {

// The kernel is p(r) exp(−r), with r = κ|lag|. As ∂r/∂log θ = −r, its slope is r (p − p′) exp(−r):
// both are a cubic times exp(−r).
struct Cubic {
  std::array<double, 4> c;
  double operator()(double r) const { return c[0] + r * (c[1] + r * (c[2] + r * c[3])); }
};

Cubic value_factor(Smoothness smoothness) {
  constexpr std::array<Cubic, 3> factors{{{1, 0, 0, 0}, {1, 1, 0, 0}, {1, 1, 1.0 / 3, 0}}};
  return factors.at(order(smoothness) - 1);
}

Cubic slope_factor(Smoothness smoothness) {
  constexpr std::array<Cubic, 3> factors{{{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 1.0 / 3, 1.0 / 3}}};
  return factors.at(order(smoothness) - 1);
}

double damped(const Cubic& factor, double r) { return factor(r) * std::exp(-r); }

double distance(double lag) {
  require(std::isfinite(lag), "the lag must be finite");
  return std::abs(lag);
}

// factor(r) exp(−r) at r = rate · |xᵢ − yⱼ|: |x| × |y|. For ascending y the exponential is a
// running product outwards from each x, so a row costs two calls of exp and not one per entry.
Matrix damped_matrix(const Cubic factor, double rate, Times x, Times y) {
  require_finite_times(x);
  require_finite_times(y);
  const Index columns = std::ssize(y);
  if (!std::ranges::is_sorted(y)) {
    return Matrix::NullaryExpr(std::ssize(x), columns, [&](Index i, Index j) {
      return damped(factor, rate * std::abs(x[i] - y[j]));
    });
  }
  constexpr double negligible = 1e-100;  // stops short of denormal numbers, which are slow
  std::vector<double> step(y.size() + 1);
  for (Index j = 1; j < columns; ++j) step[j] = std::exp(-rate * (y[j] - y[j - 1]));

  Matrix result = Matrix::Zero(std::ssize(x), columns);
  for (Index i = 0; i < result.rows(); ++i) {
    const double from = x[i];
    const Index split = std::ranges::lower_bound(y, from) - y.begin();
    double decay = split < columns ? std::exp(-rate * (y[split] - from)) : 0;
    for (Index j = split; j < columns && decay > negligible; ++j) {
      result(i, j) = decay * factor(rate * (y[j] - from));
      decay *= step[j + 1];
    }
    decay = split > 0 ? std::exp(-rate * (from - y[split - 1])) : 0;
    for (Index j = split - 1; j >= 0 && decay > negligible; --j) {
      result(i, j) = decay * factor(rate * (from - y[j]));
      decay *= step[j];
    }
  }
  return result;
}

}  // namespace

double Matern::decay_rate() const {
  require_lengthscale(lengthscale);
  return std::sqrt(2.0 * order(smoothness) - 1) / lengthscale;
}

double Matern::spectral_constant() const {
  constexpr std::array<double, 3> multiples{2, 4, 16.0 / 3};
  return multiples.at(order(smoothness) - 1) * std::pow(decay_rate(), 2 * order(smoothness) - 1);
}

double Matern::operator()(double lag) const {
  return damped(value_factor(smoothness), decay_rate() * distance(lag));
}

double Matern::slope(double lag) const {
  return damped(slope_factor(smoothness), decay_rate() * distance(lag));
}

Matrix Matern::covariance(Times x, Times y) const {
  return damped_matrix(value_factor(smoothness), decay_rate(), x, y);
}

Matrix Matern::covariance_slope(Times x, Times y) const {
  return damped_matrix(slope_factor(smoothness), decay_rate(), x, y);
}

}  // namespace gpcycle
