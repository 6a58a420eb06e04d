#include "reference/cosopt.hpp"

#include <array>
#include <complex>
#include <numbers>

#include "base/matrix.hpp"
#include "base/units.hpp"

namespace gpcycle {
namespace {

constexpr int phase_steps = 100;

// Sums over the times, for each period, of products of cos ωt, sin ωt and the residuals.
struct Moments {
  explicit Moments(Index periods)
      : c(Eigen::ArrayXd::Zero(periods)), s(c), cc(c), ss(c), cs(c), cr(c), sr(c) {}
  Eigen::ArrayXd c, s, cc, ss, cs, cr, sr;
};

struct Trial {
  double explained = 0;  // the fall in the residual sum of squares
  double amplitude = 0;
  double level = 0;
  int step = 0;
};

const std::array<std::complex<double>, phase_steps + 3>& phase_turns() {
  static const auto turns = [] {
    std::array<std::complex<double>, phase_steps + 3> table{};
    for (int i = 0; i < std::ssize(table); ++i) {
      table[i] = std::polar(1.0, two_pi * (i - 1 - phase_steps / 2.0) / phase_steps);
    }
    return table;
  }();
  return turns;
}

// The fit has one maximum in phase, so the best step is next to the least-squares phase.
// For a centred test cosine x and residuals r, the amplitude is xᵀr/xᵀx and explains (xᵀr)²/xᵀx.
Trial best_phase(const Moments& m, Index i, double count) {
  const double cc = m.cc[i] - m.c[i] * m.c[i] / count;
  const double ss = m.ss[i] - m.s[i] * m.s[i] / count;
  const double cs = m.cs[i] - m.c[i] * m.s[i] / count;
  const double angle = std::atan2(cs * m.cr[i] - cc * m.sr[i], ss * m.cr[i] - cs * m.sr[i]);
  const auto below = static_cast<int>(std::floor(angle / two_pi * phase_steps));
  Trial best;
  for (const int step : {below, below + 1}) {
    const auto turn = phase_turns()[step + 1 + phase_steps / 2];
    const double a = turn.real();
    const double b = -turn.imag();
    const double product = a * m.cr[i] + b * m.sr[i];
    const double squares = a * a * cc + 2 * a * b * cs + b * b * ss;
    if (product <= 0 || squares < 1e-9 || product * product <= best.explained * squares) continue;
    const double amplitude = product / squares;
    best = {product * amplitude, amplitude, -amplitude * (a * m.c[i] + b * m.s[i]) / count, step};
  }
  return best;
}

}  // namespace

HarmonicCurve Cosopt::Result::curve() const {
  const double angle = two_pi * phase / period;
  return {level, {{period, amplitude * std::cos(angle), -amplitude * std::sin(angle)}}};
}

Cosopt::Cosopt(std::span<const double> times, Range period, Trend trend)
    : times_(times.begin(), times.end()), trend_(trend) {
  const double step = period.centre() / 240;
  const auto steps = static_cast<int>(period.width() / step + 1e-9);
  for (int i = 0; i <= steps; ++i) periods_.push_back(period.low + i * step);
  for (const double time : times) {
    for (const double trial : periods_) {
      cosines_.push_back(std::cos(two_pi * time / trial));
      sines_.push_back(std::sin(two_pi * time / trial));
    }
  }
}

std::optional<Cosopt::Result> Cosopt::operator()(std::span<const double> means,
                                                 std::span<const int> counts) const {
  std::vector<double> times;
  std::vector<double> values;
  for (std::size_t t = 0; t < times_.size(); ++t) {
    if (counts[t] == 0) continue;
    times.push_back(times_[t]);
    values.push_back(means[t]);
  }
  const std::vector<double> residuals = detrend(times, values, trend_);
  const double squares = as_vector(residuals).squaredNorm();
  if (squares <= 1e-20 * as_vector(values).squaredNorm()) return std::nullopt;

  const Index size = std::ssize(periods_);
  Moments m(size);
  auto residual = residuals.begin();
  for (std::size_t t = 0; t < times_.size(); ++t) {
    if (counts[t] == 0) continue;
    const auto c = Eigen::ArrayXd::Map(&cosines_[t * size], size);
    const auto s = Eigen::ArrayXd::Map(&sines_[t * size], size);
    m.c += c;
    m.s += s;
    m.cc += c * c;
    m.cs += c * s;
    m.cr += c * *residual;
    m.sr += s * *residual++;
  }
  const auto count = static_cast<double>(times.size());
  m.ss = count - m.cc;

  std::vector<Trial> trials(size);
  for (Index i = 0; i < size; ++i) trials[i] = best_phase(m, i, count);
  Index chosen = -1;
  for (Index i = 0; i < size; ++i) {
    const double explained = trials[i].explained;
    const bool interior_peak = i > 0 && i + 1 < size && explained > trials[i - 1].explained &&
                               explained >= trials[i + 1].explained;
    // A fixed period has no interior, and needs none.
    if ((interior_peak || size < 3) && explained > (chosen < 0 ? 0 : trials[chosen].explained)) {
      chosen = i;
    }
  }
  if (chosen < 0) return std::nullopt;

  // The amplitude over its exact SD under shuffles of the residuals.
  const Trial& best = trials[chosen];
  const double z = std::sqrt((count - 1) * best.explained / squares);
  const double tail = std::erfc(z / std::numbers::sqrt2) / 2;
  return Result{periods_[chosen], best.step * periods_[chosen] / phase_steps, best.amplitude,
                best.level, -std::expm1(count * std::log1p(-tail))};
}

}  // namespace gpcycle
