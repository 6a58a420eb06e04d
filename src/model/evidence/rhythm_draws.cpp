#include "model/evidence/rhythm_draws.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

#include "model/evidence/mixture.hpp"
#include "simd/dense.hpp"

namespace gpcycle {
namespace {

constexpr int cycle_points = 48;
// The draws, then their mean, then padding to whole vectors.
constexpr Index shape_columns = rhythm_draws + 16;

double nearest_turn(double cycles) { return std::floor(cycles + 0.5); }

}  // namespace

Envelope::Envelope(double damping, Range record) : rate(damping), centre(record.centre()) {
  const double half = rate * record.width() / 2;
  scale = half == 0 ? 1 : half / std::sinh(half);
}

Vector RhythmFit::curve(Times times) const {
  Vector values(std::ssize(times));
  for (Index i = 0; i < values.size(); ++i) {
    const auto turn =
        std::polar(1.0, 2 * std::numbers::pi * (times[i] - origin) / rhythm.period.value);
    std::complex<double> sum = 0;
    for (Index j = coefficients.size() - 2; j >= 0; j -= 2) {
      sum = (sum + std::complex(coefficients[j], -coefficients[j + 1])) * turn;
    }
    values[i] = sum.real();
  }
  if (std::isnan(damping.value)) return values;
  const Envelope envelope(damping.value, record);
  for (Index i = 0; i < values.size(); ++i) values[i] *= envelope(times[i]);
  return values;
}

int RhythmFit::strongest_harmonic() const {
  Index strongest = 0;
  coefficients.reshaped(2, coefficients.size() / 2).colwise().squaredNorm().maxCoeff(&strongest);
  return static_cast<int>(strongest) + 1;
}

Estimate with_interval(double value, const Draws& sample) {
  constexpr std::size_t tail = 7;
  const auto extreme = [&](double sign) {
    std::array<double, tail> least{};
    // The largest of as many groups' minima bounds the tail, and spares most draws the sorting.
    std::array<double, 8> minima{};
    minima.fill(HUGE_VAL);
    for (std::size_t i = 0; i < sample.size(); i += minima.size()) {
      for (std::size_t j = 0; j < minima.size(); ++j)
        minima[j] = std::min(minima[j], sign * sample[i + j]);
    }
    least.fill(std::ranges::max(minima));
    Draws beyond;  // filled without a branch, which would often be mispredicted
    std::size_t count = 0;
    for (const double draw : sample) {
      beyond[count] = sign * draw;
      count += sign * draw < least.back() ? 1 : 0;
    }
    for (double entering : std::span(beyond).first(count)) {
      for (double& kept : least) {
        const double larger = std::max(kept, entering);
        kept = std::min(kept, entering);
        entering = larger;
      }
    }
    return sign * (least[tail - 2] + least[tail - 1]) / 2;
  };
  return {value, std::min(value, extreme(1)), std::max(value, extreme(-1))};
}

RhythmDescriber::RhythmDescriber(int harmonics, std::uint64_t seed)
    : normals(2 * harmonics + 1, rhythm_draws),
      random_after_normals(seed, Stream::rhythm),
      cycle_(cycle_harmonics(harmonics, cycle_points).cast<float>()) {
  // Mirrored and rescaled, so that few draws have the right mean and spread.
  for (auto row : normals.rowwise()) {
    for (Index i = 0; i < rhythm_draws; i += 2)
      row[i + 1] = -(row[i] = random_after_normals.normal());
    row *= std::sqrt(rhythm_draws) / row.norm();
  }
}

FloatMatrix RhythmDescriber::room_for_shapes() const {
  return FloatMatrix::Zero(size(), shape_columns);
}

void RhythmDescriber::describe(FloatMatrix& shapes, const Draws& periods, double period,
                               RhythmFit& fit) const {
  constexpr Index mean = rhythm_draws;
  shapes.col(mean) = fit.coefficients.cast<float>();
  FloatMatrix cycles(cycle_points, shape_columns);
  simd::transposed_product(view(cycles), simd::Update::assign, view(cycle_), view(shapes));
  std::array<float, shape_columns> peaks{};
  std::array<float, shape_columns> heights{};
  simd::cycle_extremes(view(cycles), peaks.data(), heights.data());

  const double turn = peaks[mean] / cycle_points - nearest_turn(peaks[mean] / cycle_points);
  const double peak_time = fit.origin + turn * period;
  const double whole_cycles = std::floor(peak_time / period);
  Draws peak_times{};
  Draws phases{};
  Draws amplitudes{};
  for (Index i = 0; i < rhythm_draws; ++i) {
    const double drawn_turn = peaks[i] / cycle_points;
    peak_times[i] = fit.origin + (drawn_turn - nearest_turn(drawn_turn - turn)) * periods[i];
    phases[i] = peak_times[i] - whole_cycles * periods[i];
    amplitudes[i] = heights[i];
  }
  fit.rhythm = {with_interval(period, periods),
                with_interval(peak_time - whole_cycles * period, phases),
                with_interval(peak_time, peak_times), with_interval(heights[mean], amplitudes)};
}

}  // namespace gpcycle
