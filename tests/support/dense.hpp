#pragma once

#include <Eigen/Cholesky>
#include <numbers>

#include "base/random.hpp"
#include "kernel/periodic.hpp"
#include "model/series.hpp"
#include "model/settings.hpp"

// The model in plain dense algebra, a row for each sample: what the fast paths are held to.
namespace gpcycle::test {

/// Standardised values at their times, with no gaps.
struct Samples {
  Samples(const std::vector<double>& all_times, const std::vector<double>& all_values) {
    std::vector<double> kept;
    for (std::size_t i = 0; i < all_times.size(); ++i) {
      if (std::isnan(all_values[i])) continue;
      times.push_back(all_times[i]);
      kept.push_back(all_values[i]);
    }
    values = as_vector(kept).array() - as_vector(kept).mean();
    values /= std::sqrt(values.squaredNorm() / static_cast<double>(kept.size()));
  }
  std::vector<double> times;
  Vector values;
};

inline Matrix dense_periodic(const Model& model, const Parameters& p, Times x, Times y) {
  const KernelSplit split{
      {model.periodic, p.lengthscale_periodic}, p.period, model.harmonics, model.domain};
  return p.variance_periodic * split.periodic(x, y);
}

inline Matrix dense_aperiodic(const Model& model, const Parameters& p, Times x, Times y) {
  const KernelSplit split{
      {model.aperiodic, p.lengthscale_aperiodic}, p.period, model.harmonics, model.domain};
  const auto offset = [&](double t) {
    return (t - model.domain.centre()) / (model.domain.width() / 2);
  };
  const Matrix trend = Matrix::NullaryExpr(std::ssize(x), std::ssize(y), [&](Index i, Index j) {
    return model.constant_variance + model.slope_variance * offset(x[i]) * offset(y[j]);
  });
  return p.variance_aperiodic * split.aperiodic(x, y) + trend;
}

inline Matrix dense_covariance(const Model& model, const Parameters& p, Times times) {
  return dense_periodic(model, p, times, times) + dense_aperiodic(model, p, times, times) +
         p.noise_variance * Matrix::Identity(std::ssize(times), std::ssize(times));
}

inline double log_determinant(const Eigen::LLT<Matrix>& factor) {
  return 2 * factor.matrixLLT().diagonal().array().log().sum();
}

inline double dense_deviance(const Model& model, const Parameters& p, const Samples& data) {
  const Eigen::LLT<Matrix> factor(dense_covariance(model, p, data.times));
  return static_cast<double>(data.times.size()) * std::log(2 * std::numbers::pi) +
         log_determinant(factor) + data.values.dot(factor.solve(data.values));
}

/// Even, one-day, uneven, replicated and long designs.
inline std::vector<std::vector<double>> designs() {
  return {even_grid({26, 74}, 13),
          even_grid({0, 20}, 6),
          {0, 1, 3, 6.5, 10, 15, 18, 24, 26, 31, 40, 47},
          {0, 0, 0, 4, 4, 8, 8, 8, 12, 12, 12, 16, 20, 20, 24, 24, 24, 28, 28, 32, 32, 32},
          even_grid({0, 59}, 60)};
}

inline Model model_for(const Design& design) {
  return {.domain = default_domain(design.record(), Bounds().period)};
}

/// A noisy rhythm on a slope. With `gaps`, every fifth value from the second is missing.
inline std::vector<double> random_values(const std::vector<double>& times, bool gaps,
                                         Random& random) {
  const double amplitude = random.uniform(0, 3);
  const double phase = random.uniform(0, 24);
  const double slope = 0.03 * random.normal();
  std::vector<double> values(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    values[i] =
        amplitude * std::cos((times[i] - phase) * 0.26) + slope * times[i] + random.normal();
    if (gaps && i % 5 == 1) values[i] = NAN;
  }
  return values;
}

inline Parameters random_parameters(Random& random) {
  return {random.uniform(1, 40),  random.uniform(11, 59),    random.uniform(0.05, 2),
          random.uniform(11, 59), random.uniform(0.02, 0.7), random.uniform(20.1, 27.9)};
}

}  // namespace gpcycle::test
