#include "io/formats/comparison_results.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"
#include "io/formats/results.hpp"
#include "io/formats/settings_json.hpp"

namespace gpcycle {
namespace {

constexpr const char* format_name = "gpcycle comparison";

}  // namespace

bool is_comparison_table(std::string_view start) {
  return start.starts_with("id\tcondition\trhythmic_probability\tq_value\tmean\tmean_low\t") ||
         start.starts_with(
             "id\tcondition\tcontrol\tp_value\tq_value\tcategory\tcategory_probability\t");
}

hdf5::Group begin_results_h5(const PendingFile& file, const FinishedComparison& results) {
  hdf5::Group root = hdf5::Group::create(file);
  root.set_attribute("format", format_name);
  root.set_attribute("format_version", results_version);
  Json settings = to_full_json(results.settings);
  settings["condition-names"] = results.conditions;
  root.set_attribute("time_unit", results.time_unit);
  root.set_attribute("settings", json_text(settings, -1));
  write_store(root.add_group("data"), results.dataset);
  return root;
}

bool SavedComparison::is_at(const fs::path& path) {
  return hdf5::is_hdf5(path) && hdf5::Group::open(path).attribute("format") == format_name;
}

SavedComparison::SavedComparison(const fs::path& path) {
  const hdf5::Group root = hdf5::Group::open(path);
  root.require_version(results_version);
  data = std::make_unique<Store>(root.group("data"),
                                 TableOptions{.samples = {.several_conditions = true}});
  time_unit = root.attribute("time_unit").value_or("");
  const auto damaged = [&] {
    refuse("{}: the results are damaged. Run `gpcycle compare` again", path.string());
  };
  try {
    const Json json = Json::parse(root.attribute("settings").value_or(""));
    settings = comparison_settings_from(json);
    conditions = json.at("condition-names");
  } catch (const Json::exception&) {
    damaged();
  }
  const std::vector<double> rows = root.array("input_row").numbers();
  const std::vector<double> ranked_q = root.array("q_value").numbers();
  const std::vector<std::string> ranked_categories = root.array("category").texts();
  if (rows.size() != data->genes() || ranked_q.size() != rows.size() ||
      ranked_categories.size() != rows.size() || settings.times.size() != data->samples() ||
      settings.conditions.size() != data->samples() ||
      std::ssize(conditions) != settings.condition_count()) {
    damaged();
  }
  q_values.resize(rows.size());
  categories.resize(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!(rows[i] >= 1 && rows[i] <= static_cast<double>(rows.size()))) damaged();
    q_values[static_cast<std::size_t>(rows[i]) - 1] = ranked_q[i];
    categories[static_cast<std::size_t>(rows[i]) - 1] = ranked_categories[i];
  }
}

}  // namespace gpcycle
