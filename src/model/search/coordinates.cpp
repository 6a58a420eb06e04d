#include "model/search/coordinates.hpp"

#include <algorithm>

#include "base/require.hpp"
#include "base/units.hpp"

namespace gpcycle {
namespace {

// Far beyond any optimum for standardised data; it only keeps the search finite.
constexpr double largest_size = 1e4;

// exp(log(bound)) misses the bound by a rounding error, which would show in the results.
double snap(double value, Range range) {
  if (value <= range.low * (1 + 1e-12)) return range.low;
  return value >= range.high * (1 - 1e-12) ? range.high : value;
}

}  // namespace

Coordinates::Coordinates(const Model& model, const Bounds& bounds)
    : model_(model), bounds_(bounds) {
  const auto set = [this](std::size_t axis, Range range, double shift) {
    lower_[axis] = std::log(range.low + shift);
    upper_[axis] = std::log(range.high + shift);
  };
  const bool separate = bounds.parts == Parts::separate;
  set(axis::periodic, bounded_variance() ? bounds.variance_periodic : Range{0, largest_size},
      bounds.small_variance);
  set(axis::aperiodic, {0, separate ? largest_size : 0}, bounds.small_variance);
  set(axis::noise, bounds.noise_variance, bounds.small_variance);
  set(axis::periodic_lengthscale, bounds.lengthscale_periodic, 0);
  set(axis::aperiodic_lengthscale, bounds.lengthscale_aperiodic, 0);
  if (!separate) upper_[axis::aperiodic_lengthscale] = lower_[axis::aperiodic_lengthscale];
  lower_[axis::drift] = two_pi * model.domain.width() / bounds.period.high;
  upper_[axis::drift] = two_pi * model.domain.width() / bounds.period.low;
  require(lower_[axis::drift] > 0 && std::isfinite(upper_[axis::drift]),
          "the domain must hold a finite, positive number of cycles");
}

// Bounds on σ_p² itself are a box only if it is not rescaled.
bool Coordinates::bounded_variance() const { return std::isfinite(bounds_.variance_periodic.high); }

std::array<double, 3> Coordinates::sizes(const Point& point) const {
  const std::array<double, 3> least{bounds_.variance_periodic.low, 0, bounds_.noise_variance.low};
  std::array<double, 3> result{};
  for (std::size_t i = 0; i < result.size(); ++i) {
    result[i] = point[i] <= lower_[i]
                    ? least[i]
                    : std::max(least[i], std::exp(point[i]) - bounds_.small_variance);
  }
  return result;
}

Point Coordinates::with_sizes(Point point, const std::array<double, 3>& sizes) const {
  for (std::size_t i = 0; i < axis::count; ++i) {
    if (i < sizes.size()) point[i] = std::log(sizes[i] + bounds_.small_variance);
    point[i] = std::clamp(point[i], lower_[i], upper_[i]);
  }
  return point;
}

double Coordinates::period_at(double drift) const { return two_pi * model_.domain.width() / drift; }

// Periodic: the first harmonic's variance on a long domain, 2c / (width · |κ + iω|^2m).
// Aperiodic: the semivariance at a quarter of the period, 1 − k(λ/4).
double Coordinates::unit_size(Part part, double lengthscale) const {
  const double period = bounds_.period.centre();
  if (part == Part::aperiodic || bounds_.parts == Parts::shared) {
    return 1 - Matern{model_.aperiodic, lengthscale}(period / 4);
  }
  if (bounded_variance()) return 1;
  const Matern matern{model_.periodic, lengthscale};
  const double modulus = std::hypot(matern.decay_rate(), two_pi / period);
  return 2 * matern.spectral_constant() /
         (model_.domain.width() * std::pow(modulus, 2 * order(model_.periodic)));
}

// d log(unit size) / d log θ
double Coordinates::unit_size_slope(Part part, double lengthscale) const {
  const double period = bounds_.period.centre();
  if (part == Part::aperiodic || bounds_.parts == Parts::shared) {
    return -Matern{model_.aperiodic, lengthscale}.slope(period / 4) / unit_size(part, lengthscale);
  }
  if (bounded_variance()) return 0;
  const double ratio = two_pi / period / Matern{model_.periodic, lengthscale}.decay_rate();
  const double m = order(model_.periodic);
  return 2 * m / (1 + ratio * ratio) - (2 * m - 1);
}

Parameters Coordinates::parameters(const Point& point) const {
  const auto size = sizes(point);
  Parameters p;
  p.lengthscale_periodic =
      snap(std::exp(point[axis::periodic_lengthscale]), bounds_.lengthscale_periodic);
  p.lengthscale_aperiodic =
      snap(std::exp(point[axis::aperiodic_lengthscale]), bounds_.lengthscale_aperiodic);
  if (std::isnan(p.lengthscale_periodic + p.lengthscale_aperiodic)) return p;  // a failed step
  p.variance_periodic = size[axis::periodic] / unit_size(Part::periodic, p.lengthscale_periodic);
  p.variance_aperiodic =
      size[axis::aperiodic] / unit_size(Part::aperiodic, p.lengthscale_aperiodic);
  p.noise_variance = snap(size[axis::noise], bounds_.noise_variance);
  p.period = snap(period_at(point[axis::drift]), bounds_.period);
  if (bounds_.parts == Parts::shared) {
    p.variance_aperiodic = p.variance_periodic;
    p.lengthscale_aperiodic = p.lengthscale_periodic;
  }
  return p;
}

Point Coordinates::point(const Parameters& p) const {
  Point point{};
  point[axis::periodic_lengthscale] = std::log(p.lengthscale_periodic);
  point[axis::aperiodic_lengthscale] = std::log(p.lengthscale_aperiodic);
  point[axis::drift] = two_pi * model_.domain.width() / p.period;
  return with_sizes(point,
                    {p.variance_periodic * unit_size(Part::periodic, p.lengthscale_periodic),
                     p.variance_aperiodic * unit_size(Part::aperiodic, p.lengthscale_aperiodic),
                     p.noise_variance});
}

// The chain rule, with σ² = size / u(θ) and size = exp(axis) − a constant: along a size's axis σ²
// moves by exp(axis)/u, and along log θ by −σ² d log u. The drift is 2π · width / λ.
Evaluation Coordinates::evaluate(const Deviance& deviance, const Point& point) const {
  const Parameters p = parameters(point);
  Parameters by;
  Evaluation result{point, deviance(p, &by)};
  if (!std::isfinite(result.deviance)) return result;
  if (bounds_.parts == Parts::shared) {
    by.variance_periodic += by.variance_aperiodic;
    by.lengthscale_periodic += by.lengthscale_aperiodic;
  }
  const auto chain = [&](Part part, double variance, double lengthscale, double by_variance,
                         double by_lengthscale) {
    const std::size_t offset = part == Part::periodic ? 0 : 1;
    result.gradient[axis::periodic + offset] =
        by_variance * std::exp(point[axis::periodic + offset]) / unit_size(part, lengthscale);
    result.gradient[axis::periodic_lengthscale + offset] =
        by_lengthscale - by_variance * variance * unit_size_slope(part, lengthscale);
  };
  chain(Part::periodic, p.variance_periodic, p.lengthscale_periodic, by.variance_periodic,
        by.lengthscale_periodic);
  if (bounds_.parts == Parts::separate) {
    chain(Part::aperiodic, p.variance_aperiodic, p.lengthscale_aperiodic, by.variance_aperiodic,
          by.lengthscale_aperiodic);
  }
  result.gradient[axis::noise] = by.noise_variance * std::exp(point[axis::noise]);
  result.gradient[axis::drift] = -by.period / point[axis::drift];
  return result;
}

Evaluation Coordinates::evaluate(const Series& series, const Point& point) const {
  return evaluate(
      [&](const Parameters& p, Parameters* by) { return trial_deviance(model_, series, p, by); },
      point);
}

}  // namespace gpcycle
