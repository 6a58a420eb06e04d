#include "study/simulation.hpp"

#include <cmath>
#include <numbers>

#include "base/random.hpp"
#include "model/estimates.hpp"

namespace gpcycle {
namespace {

constexpr double level = 10;
constexpr double noise_sd = 0.5;

// Each shape peaks at whole cycles and spans 2 from trough to peak. `progress` runs from 0 to 1
// over the record.
double shape(Waveform waveform, double cycles, double progress) {
  const double angle = 2 * std::numbers::pi * cycles;
  const double cosine = std::cos(angle);
  switch (waveform) {
    case Waveform::two_harmonics:
      return (cosine + 0.5 * std::cos(2 * angle)) / 1.125;
    case Waveform::peak:
      return 2 * std::pow((1 + cosine) / 2, 4) - 0.55;
    case Waveform::sawtooth:
      return 1 - 2 * (cycles - std::floor(cycles));
    case Waveform::square:
      return std::tanh(5 * cosine);
    case Waveform::damped:
      return cosine * std::exp(0.5 - progress);
    default:
      return cosine;
  }
}

// Adds noise of unit variance, apart from any drift.
void add_noise(Noise noise, std::span<const double> times, Random& random, std::span<double> out) {
  const double slope = noise == Noise::drift ? 3 * random.normal() : 0;
  const double bend = noise == Noise::drift ? 3 * random.normal() : 0;
  double state = random.normal();
  for (std::size_t i = 0; i < times.size(); ++i) {
    const bool new_time = i > 0 && times[i] != times[i - 1];
    const bool replicate =
        (i > 0 && !new_time) || (i + 1 < times.size() && times[i + 1] == times[i]);
    const double offset = (times[i] - times.front()) / (times.back() - times.front()) - 0.5;
    double value = random.normal();
    if (noise == Noise::correlated) {
      if (new_time) state = 0.5 * state + std::sqrt(0.75) * random.normal();
      value = replicate ? (state + value) / std::numbers::sqrt2 : state;
    } else if (noise == Noise::shared) {
      if (new_time) state = random.normal();
      value = std::sqrt(0.8) * state + std::sqrt(0.2) * value;
    } else if (noise == Noise::heavy) {
      double squares = 0;
      for (int degree = 0; degree < 3; ++degree) squares += std::pow(random.normal(), 2);
      value /= std::sqrt(squares);
    }
    out[i] += value + offset * (slope + bend * offset);
  }
}

}  // namespace

Planted simulate_gene(const SimulationSettings& settings, std::uint64_t gene,
                      std::span<double> values) {
  Random random(settings.seed, Stream::simulation, gene);
  const bool rhythmic = random.uniform() < settings.rhythmic_share;
  const double period = random.uniform(settings.period.low, settings.period.high);
  const double phase = random.uniform(0, period);
  const double amplitude = random.uniform(settings.amplitude.low, settings.amplitude.high);
  const Waveform waveform = settings.waveform == Waveform::mixed
                                ? static_cast<Waveform>(1 + random.below(6))
                                : settings.waveform;
  Noise noise = settings.noise;
  if (noise == Noise::mixed) noise = random.uniform() < 0.75 ? Noise::white : Noise::drift;

  const auto& times = settings.times;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double progress = (times[i] - times.front()) / (times.back() - times.front());
    values[i] = rhythmic ? amplitude * shape(waveform, (times[i] - phase) / period, progress) : 0;
  }
  add_noise(noise, times, random, values);
  for (double& value : values) {
    value = random.uniform() < settings.missing_share ? no_value : level + noise_sd * value;
  }
  return {rhythmic, period, phase, noise_sd * amplitude};
}

}  // namespace gpcycle
