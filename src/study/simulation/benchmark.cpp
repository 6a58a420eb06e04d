#include "study/simulation/benchmark.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "model/decomposition.hpp"
#include "reference/arser.hpp"
#include "reference/cosopt.hpp"

#include "base/random.hpp"

namespace gpcycle::benchmark {
namespace {

constexpr Range record{0, 3};
constexpr Range periods{0.15, 2};
constexpr Bounds bounds{.period = periods,
                        .lengthscale_periodic = {0.01, 3},
                        .noise_variance = {0.001, 3},
                        .variance_periodic = {0.01, 3},
                        .parts = Parts::periodic_only};
constexpr std::size_t pure_noise = 5;
constexpr std::size_t baselines = 2;

// The test functions have no trend, so every method removes only the mean.
HarmonicCurve fit_baseline(std::size_t method, const std::vector<double>& values) {
  const auto times = training_times();
  HarmonicCurve curve;
  if (method == 1) {
    curve = Arser(times, {0, HUGE_VAL}, 1, Trend::remove_mean)(values).curve;
  } else if (const auto fit = Cosopt(times, periods, Trend::remove_mean)(
                 values, std::vector<int>(values.size(), 1))) {
    curve = fit->curve();
  }
  curve.level += std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  return curve;
}

Model model_of(Smoothness smoothness) {
  return {.periodic = smoothness, .domain = record, .constant_variance = 1};
}

Fit fit_from_random_starts(const Model& model, const Series& series, int starts, Random random) {
  const auto within = [&](Range range) { return random.uniform(range.low, range.high); };
  Fit best;
  for (int start = 0; start < starts; ++start) {
    const Fit fit = refine(model, bounds, series,
                           {within(bounds.variance_periodic), within(bounds.lengthscale_periodic),
                            0, 1, within(bounds.noise_variance), within(bounds.period)});
    if (fit.deviance < best.deviance) best = fit;
  }
  return best;
}

}  // namespace

double truth(std::size_t function, double time) {
  const double u = time - std::floor(time);
  const double angle = 2 * std::numbers::pi * u;
  const std::array<double, functions.size()> values{std::cos(angle),
                                                    (std::cos(angle) + std::cos(2 * angle)) / 2,
                                                    u < 0.2 ? 1.0 : -1.0,
                                                    4 * std::abs(u - 0.5) - 1,
                                                    1 - 2 * u,
                                                    0};
  return values.at(function);
}

std::vector<double> training_times() {
  constexpr int count = 50;
  const double half_step = record.width() / count / 2;
  return even_grid({record.low + half_step, record.high - half_step}, count);
}

std::vector<double> test_times() { return even_grid(record, 500); }

std::vector<double> observations(std::size_t function, std::size_t repeat, std::uint64_t seed) {
  Random random(seed, Stream::benchmark, repeat * functions.size() + function);
  const double sd = function == pure_noise ? 1 : std::sqrt(0.1);
  std::vector<double> values = training_times();
  for (double& value : values) value = truth(function, value) + sd * random.normal();
  return values;
}

Predictor::Predictor(const Settings& settings) : settings_(settings) {
  for (const Smoothness smoothness :
       {Smoothness::half, Smoothness::three_halves, Smoothness::five_halves}) {
    fitters_.emplace_back(model_of(smoothness), bounds, Design(training_times()),
                          FitOptions{.starts = 24, .seed = settings.seed, .tabulate = false});
  }
}

std::vector<double> Predictor::operator()(std::size_t method, std::size_t function,
                                          std::size_t repeat) const {
  const std::vector<double> values = observations(function, repeat, settings_.seed);
  std::vector<double> times = test_times();
  if (method < baselines) {
    std::ranges::transform(times, times.begin(), fit_baseline(method, values));
    return times;
  }
  const Model model = model_of(static_cast<Smoothness>(method - baselines + 1));
  const Series series = summarise(Design(training_times()), values);
  const Fit fit = settings_.random_starts == 0
                      ? fitters_.at(method - baselines).fit(series)
                      : fit_from_random_starts(model, series, settings_.random_starts,
                                               Random(settings_.seed, Stream::starts, repeat));
  return decompose(model, series, fit.parameters, times).whole.mean;
}

double rmse(std::size_t function, const std::vector<double>& predictions) {
  const auto times = test_times();
  double squares = 0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    squares += std::pow(predictions[i] - truth(function, times[i]), 2);
  }
  return std::sqrt(squares / static_cast<double>(times.size()));
}

double Cell::mean() const {
  return std::reduce(errors.begin(), errors.end()) / static_cast<double>(errors.size());
}

double Cell::sd() const {
  const double centre = mean();
  double squares = 0;
  for (const double error : errors) squares += std::pow(error - centre, 2);
  return std::sqrt(squares / static_cast<double>(errors.size() - 1));
}

}  // namespace gpcycle::benchmark
