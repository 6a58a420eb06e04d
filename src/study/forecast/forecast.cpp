#include "study/forecast/forecast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "base/limits.hpp"
#include "base/require.hpp"

namespace gpcycle {
namespace {

Series series_to_fit(std::span<const double> times, std::span<const double> values) {
  Series series = times.empty() ? Series() : standardise(Design(times), values);
  if (series.observed_times() < limits::fewest_times || series.scale == 0) {
    throw std::invalid_argument(
        fmt::format("the series needs values at {} times or more, and not all the same. Check the "
                    "columns chosen",
                    limits::fewest_times));
  }
  return series;
}

}  // namespace

Forecast::Forecast(std::span<const double> times, std::span<const double> values,
                   std::span<const double> later_times, const ForecastSettings& settings)
    : series(series_to_fit(times, values)), model(settings.model), settings_(settings) {
  require(std::ranges::is_sorted(times) && std::ranges::is_sorted(later_times),
          "the times must ascend");
  require_period_range(settings.period);
  const Design design(series.without_gaps().times);
  const Range period = settings.period;
  extent_ = {times.front(), (later_times.empty() ? times : later_times).back() + settings.horizon};
  const double span = design.record().width();
  const double cycles_searched = extent_.width() * (1 / period.low - 1 / period.high);
  if (extent_.width() > 2000 * period.low || period.low > 100 * span || cycles_searched > 200) {
    throw std::invalid_argument(
        fmt::format("periods of {:g} to {:g} do not suit times that span {:g}: the limits are 2000 "
                    "cycles, and 200 between the ends of the range. Give --period in the unit of "
                    "the times (days, for dates), or narrow it",
                    period.low, period.high, extent_.width()));
  }
  model.domain = default_domain(extent_, period);
  // Vague beside standardised values, which have a variance of 1.
  model.constant_variance = settings.constant || settings.linear ? 10 : 0;
  model.slope_variance = settings.linear ? 10 * std::pow(model.domain.width() / span, 2) : 0;

  const double shortest = std::min(design.median_step(), period.low / 4);
  const Range lengthscale{shortest, 20 * std::max(span, period.high)};
  const Range periodic{shortest,
                       settings.parts == Parts::shared ? lengthscale.high : 20 * period.high};
  bounds_ = {.period = period,
             .lengthscale_periodic = periodic,
             .lengthscale_aperiodic = lengthscale,
             .noise_variance = {1e-6, 1.5},
             .parts = settings.parts,
             .small_variance = 1e-4};
}

void Forecast::solve(std::span<const double> held_out_times,
                     std::span<const double> held_out_values) {
  require(held_out_times.size() == held_out_values.size(),
          "there must be one held-out value for each held-out time");
  fit = fit_single(model, bounds_, series, settings_.starts, settings_.seed);
  if (!std::isfinite(fit.deviance))
    throw std::runtime_error("no fit was found. Try more --starts, or a lower --nu");
  ratio = ratio_of(model, series, fit.parameters, settings_.draws, settings_.seed);
  if (held_out_times.empty()) return;
  const std::vector<double> predictions = at(held_out_times).whole.mean;
  double squares = 0;
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    if (std::isnan(held_out_values[i])) continue;
    squares += std::pow((predictions[i] - held_out_values[i]) / series.scale, 2);
    ++held_out_points;
  }
  if (held_out_points > 0)
    held_out_rmse = series.scale * std::sqrt(squares / static_cast<double>(held_out_points));
}

std::vector<double> Forecast::grid() const {
  return even_grid(extent_, 1 + static_cast<int>(std::clamp(
                                    48 * extent_.width() / fit.parameters.period, 400.0, 2000.0)));
}

Decomposition Forecast::at(std::span<const double> times) const {
  return decompose(model, series, fit.parameters, times);
}

Parameters Forecast::parameters_in_data_units() const {
  Parameters parameters = fit.parameters;
  for (double* variance : {&parameters.variance_periodic, &parameters.variance_aperiodic,
                           &parameters.noise_variance}) {
    *variance *= series.scale * series.scale;
  }
  if (settings_.parts == Parts::periodic_only) parameters.lengthscale_aperiodic = no_value;
  return parameters;
}

}  // namespace gpcycle
