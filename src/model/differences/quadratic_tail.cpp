#include "model/differences/coefficients.hpp"

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <numbers>

namespace gpcycle {
namespace {
constexpr double smallest = 1e-300;
}

// With the cumulant function K(s) = −½ Σ log(1 − 2aⱼs) − ½ν log(1 + 2bs) and K′(ŝ) = 0, the tail is
// 1 − Φ(w + log(v/w)/w), where w = sign(ŝ)√(−2K(ŝ)) and v = ŝ√K″(ŝ) (Barndorff-Nielsen's r*).
double quadratic_tail(const Vector& a, double b, double degrees) {
  const double largest = a.size() == 0 ? 0 : a.maxCoeff();
  if (!(largest > 0)) return smallest;
  if (!(b > 1e-14 * largest)) return 1;
  const Eigen::ArrayXd weights = a.array() / largest;
  b /= largest;
  const auto slopes = [&](double s) {
    const double rest = b / (1 + 2 * b * s);
    std::pair sums(-degrees * rest, 2 * degrees * rest * rest);
    for (const double weight : weights) {
      const double term = weight / (1 - 2 * weight * s);
      sums = {sums.first + term, sums.second + 2 * term * term};
    }
    return sums;
  };
  const double lowest = -0.5 / std::max(b, -weights.minCoeff());
  std::uintmax_t steps = 200;
  const double s = boost::math::tools::newton_raphson_iterate(slopes, 0.0, lowest * (1 - 1e-12),
                                                              0.5 * (1 - 1e-12), 40, steps);
  const double curvature = slopes(s).second;
  const double v = s * std::sqrt(curvature);
  double twice_cumulant = -degrees * std::log1p(2 * b * s);
  for (const double weight : weights) twice_cumulant -= std::log1p(-2 * weight * s);
  const double w = std::copysign(std::sqrt(std::max(-twice_cumulant, 0.0)), s);
  // At the mean both vanish, and their quotient tends to a sixth of the skewness.
  const double skewness =
      8 * (weights.cube().sum() - degrees * b * b * b) / std::pow(curvature, 1.5);
  const double deviate = w + (std::abs(v) < 1e-3 ? skewness / 6 : std::log(v / w) / w);
  return std::max(std::erfc(deviate / std::numbers::sqrt2) / 2, smallest);
}

double combined_p_value(std::span<const double> p_values, std::span<const double> shares) {
  double sum = 0;
  for (std::size_t i = 0; i < shares.size(); ++i)
    sum += shares[i] / std::tan(std::numbers::pi * std::clamp(p_values[i], smallest, 1 - 1e-4));
  return std::atan2(1, sum) / std::numbers::pi;
}

}  // namespace gpcycle
