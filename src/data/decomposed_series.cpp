#include "data/decomposed_series.hpp"

#include "base/errors.hpp"

namespace gpcycle {
namespace {

DecomposedSeries::Rows slice(const TimeSeries& series, std::size_t first, std::size_t count) {
  const auto part = [&](const std::vector<double>& all) {
    const auto span = std::span(all).subspan(first, count);
    return std::vector(span.begin(), span.end());
  };
  return {part(series.times), part(series.values)};
}

std::size_t rows_to_fit(std::size_t rows, const DecompositionOptions& options,
                        const std::string& name) {
  const std::size_t train = options.train.value_or(rows - std::min(rows, options.holdout));
  if (train + options.holdout > rows) {
    refuse("{} has {}, too few to train on {} and hold out {}", name, counted(rows, "row"), train,
           options.holdout);
  }
  if (std::max(train, options.holdout) > limits::series_points) {
    refuse(
        "{}: {} rows are past the limit of {}. Average neighbouring rows, or use the first ones "
        "with --train",
        name, std::max(train, options.holdout), limits::series_points);
  }
  return train;
}

ForecastSettings settings_of(const DecompositionOptions& options) {
  options.validate();
  ForecastSettings settings = options.settings;
  settings.period = *options.period;
  return settings;
}

ResultTable table_of_parts(std::string name, const std::vector<double>& times,
                           const std::vector<std::string>& dates, const Decomposition& parts,
                           const std::vector<Column>& more) {
  std::vector<Column> columns;
  const auto add = [&](std::string title, std::function<double(std::size_t)> number) {
    columns.push_back({std::move(title), std::move(number), {}, Column::Precision::full});
  };
  const auto add_band = [&](const std::string& part, const Band& band) {
    add(part + "_mean", [&band](std::size_t i) { return band.mean[i]; });
    add(part + "_low", [&band](std::size_t i) { return band.low(i); });
    add(part + "_high", [&band](std::size_t i) { return band.high(i); });
  };
  add("time", [&times](std::size_t i) { return times[i]; });
  if (!dates.empty()) columns.push_back(text_column("date", dates));
  columns.insert(columns.end(), more.begin(), more.end());
  add_band("whole", parts.whole);
  add_band("periodic", parts.periodic);
  add_band("aperiodic", parts.aperiodic);
  return {std::move(name), std::move(columns), indices(parts.whole.mean.size())};
}

}  // namespace

void DecompositionOptions::validate() const {
  if (period) return;
  refuse("--period is required: one value, or a range, in the unit of the times (days, for dates)");
}

DecomposedSeries::DecomposedSeries(const TimeSeries& whole, const DecompositionOptions& options,
                                   const std::string& name)
    : series(whole),
      known(slice(series, 0, rows_to_fit(series.times.size(), options, name))),
      hidden(slice(series, known.times.size(), options.holdout)),
      forecast(known.times, known.values, hidden.times, settings_of(options)),
      period_(settings_of(options).period) {}

void DecomposedSeries::solve() {
  forecast.solve(hidden.times, hidden.values);
  const auto used = std::span(series.times).first(known.times.size() + hidden.times.size());
  grid = forecast.grid();
  on_grid = forecast.at(grid);
  at_rows_ = forecast.at(used);
  if (!series.dated) return;
  std::ranges::transform(grid, std::back_inserter(grid_dates_), iso_date);
  std::ranges::transform(used, std::back_inserter(row_dates_), iso_date);
}

std::vector<ResultTable> DecomposedSeries::tables() const {
  return {table_of_parts("curves", grid, grid_dates_, on_grid, {}),
          table_of_parts("points", series.times, row_dates_, at_rows_,
                         {{"value",
                           [this](std::size_t i) { return series.values[i]; },
                           {},
                           Column::Precision::full},
                          {"held_out",
                           [this](std::size_t i) { return i >= known.times.size() ? 1 : 0; },
                           {},
                           Column::Precision::whole}})};
}

std::vector<std::pair<std::string, double>> DecomposedSeries::parameters() const {
  const Parameters p = forecast.parameters_in_data_units();
  return {{"period", p.period},
          {"variance_periodic", p.variance_periodic},
          {"lengthscale_periodic", p.lengthscale_periodic},
          {"variance_aperiodic", p.variance_aperiodic},
          {"lengthscale_aperiodic", p.lengthscale_aperiodic},
          {"noise_variance", p.noise_variance}};
}

std::vector<std::pair<std::string, double>> DecomposedSeries::measures() const {
  return {{"mean", forecast.series.centre},
          {"sd", forecast.series.scale},
          {"deviance", forecast.fit.deviance},
          {"ratio", forecast.ratio.mean},
          {"ratio_sd", forecast.ratio.sd},
          {"ratio_latent", forecast.ratio.latent_mean},
          {"ratio_latent_sd", forecast.ratio.latent_sd},
          {"holdout_rmse", forecast.held_out_rmse}};
}

std::string DecomposedSeries::findings() const {
  const Parameters p = forecast.parameters_in_data_units();
  std::string text =
      fmt::format("period {:.5g}{}, ratio {:.3f}, noise SD {:.3g}", p.period,
                  series.dated ? " days" : "", forecast.ratio.mean, std::sqrt(p.noise_variance));
  if (forecast.held_out_points > 0) {
    text += fmt::format(", hold-out RMSE {:.3g} on {}", forecast.held_out_rmse,
                        counted(forecast.held_out_points, "value"));
  }
  return text;
}

std::vector<std::string> DecomposedSeries::warnings() const {
  const double cycles = (known.times.back() - known.times.front()) / period_.low;
  if (cycles >= 0.75) return {};
  return {fmt::format("The series covers only {:.2g} of a cycle. Check that --period is in {}.",
                      cycles,
                      series.dated ? "days, as it must be for dates" : "the unit of the times")};
}

std::string DecomposedSeries::reading() const {
  return fmt::format("{}; fitting {} from the first {}", counted(series.times.size(), "row"),
                     counted(forecast.series.samples, "value"), known.times.size());
}

}  // namespace gpcycle
