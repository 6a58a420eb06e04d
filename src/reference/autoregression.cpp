#include "reference/autoregression.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

#include "base/cancellation.hpp"
#include "base/matrix.hpp"
#include "base/minimise.hpp"
#include "reference/harmonic.hpp"

namespace gpcycle {
namespace {

// Levinson's step: the coefficients of the next order, given its partial autocorrelation p.
// φₖ becomes φₖ − p φₘ₊₁₋ₖ for k = 1…m, and φₘ₊₁ = p.
void extend(std::vector<double>& coefficients, double partial) {
  const std::size_t size = coefficients.size();
  for (std::size_t k = 0; 2 * k < size; ++k) {
    const double front = coefficients[k];
    const double back = coefficients[size - 1 - k];
    coefficients[k] = front - partial * back;
    coefficients[size - 1 - k] = back - partial * front;
  }
  coefficients.push_back(partial);
}

// −2 log likelihood with the mean and the noise variance maximised out, from the one-step
// prediction errors. Each partial autocorrelation is the tanh of an angle.
// With e and l the errors of the series and of a constant, each over its SD, the squares are
// eᵀe − (eᵀl)²/lᵀl.
double profile_deviance(std::span<const double> series, const std::vector<double>& angles) {
  std::vector<double> coefficients;
  coefficients.reserve(angles.size());
  double variance = 1;
  double log_determinant = 0;
  double errors = 0;
  double cross = 0;
  double levels = 0;
  for (std::size_t t = 0; t < series.size(); ++t) {
    double error = series[t];
    double level = 1;
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      error -= coefficients[k] * series[t - 1 - k];
      level -= coefficients[k];
    }
    errors += error * error / variance;
    cross += error * level / variance;
    levels += level * level / variance;
    if (t >= angles.size()) continue;
    const double partial = std::tanh(angles[t]);
    extend(coefficients, partial);
    variance *= 1 - partial * partial;
    log_determinant += static_cast<double>(series.size() - 1 - t) * std::log1p(-partial * partial);
  }
  const double squares = std::max(errors - cross * cross / levels, 1e-300);
  return static_cast<double>(series.size()) * std::log(squares) + log_determinant;
}

// The deviance for each value of the series, with its gradient by forward differences.
struct Search {
  std::span<const double> series;
  std::vector<double> best;
  double lowest = HUGE_VAL;

  double operator()(const double* x, double* gradient) {
    std::vector<double> angles(x, x + best.size());
    const double value = profile_deviance(series, angles);
    if (value < lowest) {
      lowest = value;
      best = angles;
    }
    constexpr double step = 1e-7;
    const auto size = static_cast<double>(series.size());
    for (std::size_t k = 0; gradient != nullptr && k < angles.size(); ++k) {
      stop_if_cancelled();
      angles[k] += step;
      gradient[k] = (profile_deviance(series, angles) - value) / step / size;
      angles[k] = x[k];
    }
    return value / size;
  }
};

}  // namespace

// The Levinson-Durbin recursion on the autocovariances γ: p = (γₘ − Σ φₖ γₘ₋ₖ) / error variance.
std::vector<double> yule_walker(std::span<const double> series, int order) {
  const Vector x = centred(series);
  const auto covariance = [&](Index lag) {
    return x.head(x.size() - lag).dot(x.tail(x.size() - lag));
  };
  std::vector<double> coefficients;
  double variance = covariance(0);
  for (Index lag = 1; lag <= order; ++lag) {
    double unexplained = covariance(lag);
    for (Index k = 1; k < lag; ++k) unexplained -= coefficients[k - 1] * covariance(lag - k);
    const double partial = variance > 0 ? unexplained / variance : 0;
    extend(coefficients, partial);
    variance *= 1 - partial * partial;
  }
  return coefficients;
}

// Each p minimises the squares of the forward and backward errors together: p = 2 fᵀb / (fᵀf +
// bᵀb).
std::vector<double> burg(std::span<const double> series, int order) {
  Vector forward = centred(series);
  Vector backward = forward;
  std::vector<double> coefficients;
  for (int stage = 0; stage < order; ++stage) {
    const Vector ahead = forward.tail(forward.size() - 1);
    const Vector behind = backward.head(backward.size() - 1);
    const double energy = ahead.squaredNorm() + behind.squaredNorm();
    const double partial = energy > 0 ? 2 * ahead.dot(behind) / energy : 0;
    extend(coefficients, partial);
    forward = ahead - partial * behind;
    backward = behind - partial * ahead;
  }
  return coefficients;
}

std::vector<double> maximum_likelihood(std::span<const double> series, int order) {
  Search search{series, std::vector<double>(order, 0)};
  const std::vector<double> lower(order, -7);
  const std::vector<double> upper(order, 7);
  minimise({std::ref(search), lower, upper, 1e-8, 200});
  std::vector<double> coefficients;
  for (const double angle : search.best) extend(coefficients, std::tanh(angle));
  return coefficients;
}

// The spectrum is proportional to 1 / |1 − Σ φₖ exp(2πikf)|², so its peaks are the minima of that
// polynomial's modulus.
std::vector<double> spectral_peaks(std::span<const double> coefficients, int points) {
  const double step = 0.5 / (points - 1);
  const auto advance = std::polar(1.0, 2 * std::numbers::pi * step);
  std::vector<double> inverse_power(points);
  std::complex<double> turn = 1;
  for (double& power : inverse_power) {
    std::complex<double> sum = 0;
    for (auto k = coefficients.size(); k-- > 0;) sum = (sum + coefficients[k]) * turn;
    power = std::norm(1.0 - sum);
    turn *= advance;
  }
  std::vector<std::pair<double, double>> peaks;
  for (int i = 1; i + 1 < points; ++i) {
    if (inverse_power[i] < std::min(inverse_power[i - 1], inverse_power[i + 1])) {
      peaks.emplace_back(inverse_power[i], i * step);
    }
  }
  std::ranges::sort(peaks);
  std::vector<double> frequencies;
  frequencies.reserve(peaks.size());
  for (const auto& peak : peaks) frequencies.push_back(peak.second);
  return frequencies;
}

}  // namespace gpcycle
