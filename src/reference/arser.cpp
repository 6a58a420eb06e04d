#include "reference/arser.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <stdexcept>

#include "base/matrix.hpp"
#include "base/text.hpp"
#include "reference/autoregression.hpp"

namespace gpcycle {
namespace {

constexpr int spectrum_points = 500;

// The weights that give the middle value of a least-squares polynomial through the window:
// X (XᵀX)⁻¹ e₀, where X (window × (degree + 1)) holds the powers of the offsets.
std::vector<double> savitzky_golay(Index window, Index degree) {
  const Vector offsets = Vector::LinSpaced(window, -1, 1);
  Eigen::MatrixXd powers(window, degree + 1);
  for (Index k = 0; k <= degree; ++k) powers.col(k) = offsets.array().pow(k);
  const Eigen::MatrixXd normal = powers.transpose() * powers;
  const Vector weights = powers * normal.llt().solve(Vector::Unit(degree + 1, 0));
  return {weights.begin(), weights.end()};
}

}  // namespace

void Arser::require_even_steps(std::span<const double> times) {
  const std::string remedy =
      "; use --labels cosopt" + std::string(with_files(", or a file of labels"));
  if (times.size() < 6) throw std::invalid_argument("ARSER needs at least six times" + remedy);
  if (std::ranges::adjacent_find(times) != times.end()) {
    throw std::invalid_argument("ARSER cannot take replicates" + remedy);
  }
  const double step = times[1] - times[0];
  for (std::size_t i = 2; i < times.size(); ++i) {
    if (std::abs(times[i] - times[i - 1] - step) > 0.01 * step) {
      throw std::invalid_argument("ARSER needs evenly spaced times, and the step changes at time " +
                                  std::to_string(i + 1) + " of the series" + remedy);
    }
  }
}

Arser::Arser(std::span<const double> times, Range period, double expected_period, Trend trend)
    : times_(times.begin(), times.end()),
      period_(period),
      expected_period_(expected_period),
      trend_(trend),
      smoother_(times.size() >= 11 ? savitzky_golay(11, 4) : savitzky_golay(5, 2)) {
  require_even_steps(times);
  const auto length = static_cast<double>(times.size());
  const double steps = std::floor(expected_period / (times[1] - times[0]) + 1e-6);
  order_ = static_cast<int>(steps < length ? std::max(steps, 1.0) : length / 2);
}

// Beyond each end the series is continued by its reflection through the end point.
std::vector<double> Arser::smooth(std::span<const double> values) const {
  const Index last = std::ssize(values) - 1;
  const auto at = [&](Index i) {
    if (i < 0) return 2 * values[0] - values[-i];
    return i > last ? 2 * values[last] - values[2 * last - i] : values[i];
  };
  const Index window = std::ssize(smoother_);
  std::vector<double> smoothed(values.size(), 0);
  for (Index i = 0; i <= last; ++i) {
    for (Index k = 0; k < window; ++k) smoothed[i] += smoother_[k] * at(i + k - window / 2);
  }
  return smoothed;
}

std::vector<double> Arser::periods_of(std::span<const double> coefficients) const {
  std::vector<double> periods;
  for (const double frequency : spectral_peaks(coefficients, spectrum_points)) {
    const double period = (times_[1] - times_[0]) / frequency;
    if (period >= period_.low && period <= period_.high) periods.push_back(period);
  }
  if (periods.empty()) periods.push_back(expected_period_);
  return periods;
}

// Six spectra each propose periods. The lowest AIC wins: n log(squares), and 4 for each period.
HarmonicRegression Arser::operator()(std::span<const double> values) const {
  const std::vector<double> residuals = detrend(times_, values, trend_);
  const auto length = static_cast<double>(times_.size());
  HarmonicRegression best;
  double lowest_aic = HUGE_VAL;
  for (const auto& series : {smooth(residuals), residuals}) {
    for (const auto estimate : {yule_walker, maximum_likelihood, burg}) {
      const std::vector<double> periods = periods_of(estimate(series, order_));
      HarmonicRegression fit = regress_on_periods(times_, residuals, periods);
      const double aic =
          length * std::log(fit.residual_squares) + 4 * static_cast<double>(periods.size());
      if (aic > lowest_aic) continue;
      lowest_aic = aic;
      best = std::move(fit);
    }
  }
  return best;
}

}  // namespace gpcycle
