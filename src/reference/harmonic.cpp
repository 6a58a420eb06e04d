#include "reference/harmonic.hpp"

#include <Eigen/QR>

#include "base/distributions.hpp"
#include "base/units.hpp"

namespace gpcycle {

double HarmonicCurve::operator()(double time) const {
  double value = level;
  for (const Wave& wave : waves) {
    const double angle = two_pi * time / wave.period;
    value += wave.cosine * std::cos(angle) + wave.sine * std::sin(angle);
  }
  return value;
}

// The design is n × (1 + 2k), for k periods. With d = n − 1 − 2k, the F test's tail is the
// incomplete beta function I(residual squares / total squares; d/2, k).
HarmonicRegression regress_on_periods(std::span<const double> times, std::span<const double> values,
                                      std::span<const double> periods) {
  const Index waves = std::ssize(periods);
  Eigen::MatrixXd design = Eigen::MatrixXd::Ones(std::ssize(times), 1 + 2 * waves);
  for (Index j = 0; j < waves; ++j) {
    design.col(1 + 2 * j) = (as_vector(times) * (two_pi / periods[j])).array().cos();
    design.col(2 + 2 * j) = (as_vector(times) * (two_pi / periods[j])).array().sin();
  }
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> factors(design);
  const Vector coefficients = factors.solve(Vector(as_vector(values)));

  HarmonicRegression result{{coefficients[0], {}},
                            (as_vector(values) - design * coefficients).squaredNorm()};
  for (Index j = 0; j < waves; ++j) {
    result.curve.waves.push_back({periods[j], coefficients[1 + 2 * j], coefficients[2 + 2 * j]});
  }
  const double total = centred(values).squaredNorm();
  const auto spare = static_cast<double>(design.rows() - design.cols());
  if (spare > 0 && result.residual_squares < total) {
    result.p_value =
        incomplete_beta(spare / 2, static_cast<double>(waves), result.residual_squares / total);
  }
  return result;
}

std::vector<double> detrend(std::span<const double> times, std::span<const double> values,
                            Trend trend) {
  Vector residuals = centred(values);
  if (trend == Trend::remove_line) {
    const Vector offsets = centred(times);
    residuals -= offsets * (offsets.dot(residuals) / offsets.squaredNorm());
  }
  return {residuals.begin(), residuals.end()};
}

}  // namespace gpcycle
