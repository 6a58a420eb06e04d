#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "cli/common.hpp"
#include "io/formats/settings_json.hpp"
#include "io/formats/table_writer.hpp"
#include "io/system/bytes.hpp"
#include "io/system/files.hpp"
#include "io/tables/table.hpp"
#include "report/plots.hpp"

namespace gpcycle {
namespace {

struct DecomposeOptions {
  std::string input, output;
  SeriesOptions table;
  DecompositionOptions core;
};

Json summary_of(const DecomposedSeries& fitted, Range period) {
  const Model& model = fitted.forecast.model;
  Json json{{"format_version", 1},
            {"version", GPCYCLE_VERSION},
            {"points", fitted.forecast.series.samples}};
  for (const auto& [name, value] : fitted.parameters()) json["parameters"][name] = value;
  for (const auto& [name, value] : fitted.measures()) json[name] = value;
  json["holdout_points"] = fitted.forecast.held_out_points;
  json["model"] = {{"nu_periodic", order(model.periodic) - 0.5},
                   {"nu_aperiodic", order(model.aperiodic) - 0.5},
                   {"harmonics", model.harmonics},
                   {"domain", {model.domain.low, model.domain.high}},
                   {"constant_variance", model.constant_variance},
                   {"slope_variance", model.slope_variance},
                   {"period_range", {period.low, period.high}}};
  json["notes"] = fitted.series.notes;
  return json;
}

int run_decompose(const DecomposeOptions& options) {
  options.core.validate();
  const std::string name = input_name(options.input);
  const TimeSeries series =
      within_memory(name, [&] { return read_series(options.input, options.table); });
  DecomposedSeries fitted(series, options.core, name);
  const fs::path directory = options.output;
  for (const char* file : {"curves.tsv", "points.tsv", "decomposition.svg", "summary.json"}) {
    protect_inputs(directory / file);
  }
  prepare_directory(directory);
  if (fs::exists(directory / "journal.bin"))
    refuse("{} holds the results of `run`. Choose another directory with -o", options.output);
  fmt::print("Read {}: {}.\n", name, fitted.reading());
  std::fflush(stdout);
  tell("note", series.notes);
  tell("warning", fitted.warnings());
  fitted.solve();

  const PartsPlot plot{fs::path(name).filename(),
                       fitted.findings(),
                       series.dated ? "Date" : series.time_title,
                       series.value_title,
                       series.dated,
                       fitted.known.times,
                       fitted.known.values,
                       fitted.hidden.times,
                       fitted.hidden.values,
                       fitted.grid,
                       fitted.on_grid};
  for (const ResultTable& table : fitted.tables()) {
    write_table(directory / (table.name + ".tsv"), table.columns, table.rows.size());
  }
  write_whole_file(directory / "decomposition.svg", draw_parts(plot));
  write_whole_file(directory / "summary.json",
                   json_text(summary_of(fitted, *options.core.period)) + "\n");
  fmt::print("Fitted: {}.\nResults are in {}.\n", fitted.findings(), options.output);
  return exit_status::done;
}

}  // namespace

void define_decompose(Command& command) {
  const auto options = std::make_shared<DecomposeOptions>();
  command.argument("series", options->input, "Table of times and values; - for standard input");
  command.output("DIR", options->output, "Directory for the results");
  declare_series(command, options->core);
  command.group("Reading the input");
  command.text("time-column", "COLUMN", options->table.time_column, "Title, or position from 1");
  command.text("value-column", "COLUMN", options->table.value_column, "Title, or position from 1");
  add_file_options(command, options->table.file, options->table.numbers);
  command.group("Model and fit");
  declare_series_model(command, options->core.settings);
  command.action = [options](Master& /*master*/) { return run_decompose(*options); };
}

}  // namespace gpcycle
