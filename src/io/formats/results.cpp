#include "io/formats/results.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "io/formats/settings_json.hpp"

namespace gpcycle {

hdf5::Group begin_results_h5(const PendingFile& file, const FinishedRun& results) {
  hdf5::Group root = hdf5::Group::create(file);
  root.set_attribute("format", "gpcycle results");
  root.set_attribute("format_version", results_version);
  root.set_attribute("settings", json_text(to_full_json(results.settings), -1));
  root.set_attribute("time_unit", results.time_unit);
  write_store(root.add_group("data"), results.dataset);
  return root;
}

SavedResults::SavedResults(const fs::path& path) {
  if (!hdf5::is_hdf5(path)) {
    refuse("{}: there are no results here. Name the directory of a finished `gpcycle run`",
           path.string());
  }
  const hdf5::Group root = hdf5::Group::open(path);
  root.require_version(results_version);
  data = std::make_unique<Store>(root.group("data"),
                                 TableOptions{.samples = {.several_conditions = true}});
  time_unit = root.attribute("time_unit").value_or("");
  const auto damaged = [&] {
    refuse("{}: the results are damaged. Run `gpcycle run` again", path.string());
  };
  try {
    settings = analysis_settings_from(Json::parse(root.attribute("settings").value_or("")));
  } catch (const Json::exception&) {
    damaged();
  }

  const auto ranked = [&](const char* name) {
    const hdf5::Array column = root.array(name);
    if (column.size() != data->genes()) damaged();
    return column.numbers();
  };
  const std::vector<double> rows = ranked("input_row");
  const auto in_input_order = [&](const char* name) {
    std::vector<double> values(rows.size());
    const std::vector<double> stored = ranked(name);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!(rows[i] >= 1 && rows[i] <= static_cast<double>(rows.size()))) damaged();
      values[static_cast<std::size_t>(rows[i]) - 1] = stored[i];
    }
    return values;
  };
  q_values = in_input_order("q_value");
  // In older results a column of that name is annotation, which is text.
  const bool damped = root.has("damping") && !root.array("damping").holds_text();
  dampings = damped ? in_input_order("damping") : std::vector(rows.size(), no_value);
  genes.resize(rows.size());
  for_each_field([&](const char* name, auto field) {
    const std::vector<double> values = in_input_order(name);
    for (std::size_t i = 0; i < genes.size(); ++i) field(genes[i]) = values[i];
  });
  for (GeneResult& gene : genes)
    gene.status = std::isnan(gene.log_bayes_factor) ? Status::fit_failed : Status::ok;
}

}  // namespace gpcycle
