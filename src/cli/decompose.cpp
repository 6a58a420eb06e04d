#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "cli/common.hpp"
#include "io/cells/dates.hpp"
#include "io/formats/columns.hpp"
#include "io/formats/settings_json.hpp"
#include "io/system/bytes.hpp"
#include "io/system/inputs.hpp"
#include "io/tables/series_table.hpp"
#include "report/plots.hpp"
#include "study/forecast.hpp"

namespace gpcycle {
namespace {

struct DecomposeOptions {
  std::string input, output;
  SeriesOptions table;
  std::optional<Range> period;
  ForecastSettings settings;
  std::optional<std::size_t> train;
  std::size_t holdout = 0;
};

struct Rows {
  std::vector<double> times, values;
};

Rows slice(const TimeSeries& series, std::size_t first, std::size_t count) {
  const auto part = [&](const std::vector<double>& all) {
    const auto span = std::span(all).subspan(first, count);
    return std::vector(span.begin(), span.end());
  };
  return {part(series.times), part(series.values)};
}

void write_curves(const fs::path& path, const std::vector<double>& times, bool dated,
                  const Decomposition& parts, const std::vector<Column>& more) {
  std::vector<std::string> dates;
  for (std::size_t i = 0; dated && i < times.size(); ++i) dates.push_back(iso_date(times[i]));
  std::vector<Column> columns{{"time", [&](std::size_t i) { return times[i]; }}};
  if (dated) columns.push_back(text_column("date", dates));
  columns.insert(columns.end(), more.begin(), more.end());
  const auto add = [&](const std::string& name, const Band& band) {
    columns.push_back({name + "_mean", [&band](std::size_t i) { return band.mean[i]; }});
    columns.push_back({name + "_low", [&band](std::size_t i) { return band.low(i); }});
    columns.push_back({name + "_high", [&band](std::size_t i) { return band.high(i); }});
  };
  add("whole", parts.whole);
  add("periodic", parts.periodic);
  add("aperiodic", parts.aperiodic);
  for (Column& column : columns) column.precision = Column::Precision::full;
  write_table(path, columns, times.size());
}

Json summary_of(const Forecast& forecast, const ForecastSettings& settings,
                const TimeSeries& series) {
  const Parameters p = forecast.parameters_in_data_units();
  const Model& model = forecast.model;
  return {{"format_version", 1},
          {"version", GPCYCLE_VERSION},
          {"points", forecast.series.samples},
          {"parameters",
           {{"period", p.period},
            {"variance_periodic", p.variance_periodic},
            {"lengthscale_periodic", p.lengthscale_periodic},
            {"variance_aperiodic", p.variance_aperiodic},
            {"lengthscale_aperiodic", p.lengthscale_aperiodic},
            {"noise_variance", p.noise_variance}}},
          {"mean", forecast.series.centre},
          {"sd", forecast.series.scale},
          {"deviance", forecast.fit.deviance},
          {"ratio", forecast.ratio.mean},
          {"ratio_sd", forecast.ratio.sd},
          {"ratio_latent", forecast.ratio.latent_mean},
          {"ratio_latent_sd", forecast.ratio.latent_sd},
          {"holdout_points", forecast.held_out_points},
          {"holdout_rmse", forecast.held_out_rmse},
          {"model",
           {{"nu_periodic", order(model.periodic) - 0.5},
            {"nu_aperiodic", order(model.aperiodic) - 0.5},
            {"harmonics", model.harmonics},
            {"domain", {model.domain.low, model.domain.high}},
            {"constant_variance", model.constant_variance},
            {"slope_variance", model.slope_variance},
            {"period_range", {settings.period.low, settings.period.high}}}},
          {"notes", series.notes}};
}

int run_decompose(const DecomposeOptions& options) {
  if (!options.period)
    refuse(
        "--period is required: one value, or a range, in the unit of the times (days, for dates)");
  const std::string name = input_name(options.input);
  const TimeSeries series =
      within_memory(name, [&] { return read_series(options.input, options.table); });
  const std::size_t rows = series.times.size();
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
  const Rows known = slice(series, 0, train);
  const Rows hidden = slice(series, train, options.holdout);
  ForecastSettings settings = options.settings;
  settings.period = *options.period;
  Forecast forecast(known.times, known.values, hidden.times, settings);
  const fs::path directory = options.output;
  for (const char* file : {"curves.tsv", "points.tsv", "decomposition.svg", "summary.json"}) {
    protect_inputs(directory / file);
  }
  prepare_directory(directory);
  if (fs::exists(directory / "journal.bin"))
    refuse("{} holds the results of `run`. Choose another directory with -o", options.output);
  fmt::print("Read {}: {}; fitting {} from the first {}.\n", name, counted(rows, "row"),
             counted(forecast.series.samples, "value"), train);
  std::fflush(stdout);
  tell("note", series.notes);
  forecast.solve(hidden.times, hidden.values);

  const Rows used = slice(series, 0, train + options.holdout);
  const Parameters p = forecast.parameters_in_data_units();
  std::string result =
      fmt::format("period {:.5g}{}, ratio {:.3f}, noise SD {:.3g}", p.period,
                  series.dated ? " days" : "", forecast.ratio.mean, std::sqrt(p.noise_variance));
  if (forecast.held_out_points > 0) {
    result += fmt::format(", hold-out RMSE {:.3g} on {}", forecast.held_out_rmse,
                          counted(forecast.held_out_points, "value"));
  }
  const std::vector<double> grid = forecast.grid();
  const PartsPlot plot{fs::path(name).filename(),
                       result,
                       series.dated ? "Date" : series.time_title,
                       series.value_title,
                       series.dated,
                       known.times,
                       known.values,
                       hidden.times,
                       hidden.values,
                       grid,
                       forecast.at(grid)};
  write_curves(directory / "curves.tsv", grid, series.dated, plot.parts, {});
  write_curves(directory / "points.tsv", used.times, series.dated, forecast.at(used.times),
               {{"value", [&](std::size_t i) { return used.values[i]; }},
                {"held_out", [&](std::size_t i) { return i >= train ? 1 : 0; }}});
  write_whole_file(directory / "decomposition.svg", draw_parts(plot));
  write_whole_file(directory / "summary.json",
                   json_text(summary_of(forecast, settings, series)) + "\n");
  fmt::print("Fitted: {}.\nResults are in {}.\n", result, options.output);
  return exit_status::done;
}

}  // namespace

void define_decompose(Command& command) {
  const auto options = std::make_shared<DecomposeOptions>();
  ForecastSettings& settings = options->settings;
  command.argument("series", options->input, "Table of times and values; - for standard input");
  command.output("DIR", options->output, "Directory for the results");
  command.range("period", options->period, positive_lengths,
                "The period, or a range to estimate it in; days, for dates");
  command.number("forecast", settings.horizon, {0, 1e12},
                 "Predict this far past the last row used");
  command.number("holdout", options->holdout, {0, 1e9},
                 "Rows to hide from the fit and score it on");
  command.number("train", options->train, {1, 1e9},
                 "Fit the first N rows (default: all but the hold-out)");
  command.group("Reading the input");
  command.text("time-column", "COLUMN", options->table.time_column, "Title, or position from 1");
  command.text("value-column", "COLUMN", options->table.value_column, "Title, or position from 1");
  add_file_options(command, options->table.file, options->table.numbers);
  command.group("Model and fit");
  add_model_options(command, settings.model.harmonics, settings.model.periodic,
                    settings.model.aperiodic);
  command.choice("parts", settings.parts,
                 {{"separate", Parts::separate},
                  {"shared", Parts::shared},
                  {"periodic", Parts::periodic_only}},
                 "A variance and length scale for each part, one for both, or no aperiodic part");
  command.flag("constant", settings.constant, "Add a level that is uncertain");
  command.flag("linear", settings.linear, "Add a level and a linear trend");
  command.number("starts", settings.starts, {1, limits::starts}, "Local searches");
  command.number("draws", settings.draws, {2, 100'000}, "Posterior paths for the ratio");
  add_seed_option(command, settings.seed);
  command.action = [options](Master& /*master*/) { return run_decompose(*options); };
}

}  // namespace gpcycle
