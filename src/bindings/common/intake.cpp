#include "bindings/common/intake.hpp"

#include <cmath>

#include "base/errors.hpp"
#include "bindings/common/sample_data.hpp"

namespace gpcycle::bindings {
namespace {

// R's NA is a NaN with bits of its own, which would otherwise reach the results.
void mark_missing(std::vector<double>& values, std::vector<std::string>& notes) {
  std::size_t infinite = 0;
  for (double& value : values) {
    if (std::isfinite(value)) continue;
    infinite += std::isinf(value) ? 1 : 0;
    value = NAN;
  }
  if (infinite > 0) notes.push_back(counted(infinite, "infinite value") + " read as missing.");
}

}  // namespace

void check_shape(std::size_t genes, std::size_t samples, const std::string& name) {
  if (genes == 0 || samples == 0)
    refuse("{} has {} and {}. Check what was selected", name, counted(genes, "gene"),
           counted(samples, "sample"));
  check_size(genes, samples, name);
}

std::unique_ptr<Table> table_of(const Request& request, const Options& options,
                                std::vector<std::string>& warnings) {
  const ValueView& given = request.values;
  check_shape(given.genes, given.samples, request.input);
  if (request.time_unit == "date") {
    refuse(
        "the times are dates, which have no zero for a phase to count from. Give the time since "
        "one, such as the first day's dawn");
  }
  auto table = std::make_unique<Table>();
  Catalogue& catalogue = table->catalogue;
  catalogue.listing.table = samples_of(request);
  warnings = check_pooling(catalogue.listing.table, options, request.verb == "compare");
  const std::vector<std::size_t> order = catalogue.listing.table.time_order();
  catalogue.samples = catalogue.listing.table.rows(order);
  catalogue.layout = request.kind;
  catalogue.skipped = request.skipped;
  catalogue.notes = request.notes;
  catalogue.annotation = request.annotation;
  catalogue.ids = request.ids;
  for (std::size_t i = catalogue.ids.size(); i < given.genes; ++i)
    catalogue.ids.push_back(std::to_string(i + 1));
  const auto fits = [&](const TextColumn& column) { return column.cells.size() == given.genes; };
  if (catalogue.ids.size() != given.genes || !std::ranges::all_of(catalogue.annotation, fits)) {
    refuse("{}: the ids or the annotation do not have a row for each gene. Rebuild the object",
           request.input);
  }
  check_ids(catalogue, request.input);
  table->values.reserve(given.genes * given.samples);
  for (std::size_t gene = 0; gene < given.genes; ++gene) {
    for (const std::size_t sample : order) table->values.push_back(given.at(gene, sample));
  }
  mark_missing(table->values, catalogue.notes);
  return table;
}

TimeSeries series_of(const Request& request) {
  const SampleTable samples = samples_of(request);
  TimeSeries series{samples.times, std::vector<double>(samples.size()), request.time_column,
                    request.input, request.time_unit == "date",         request.notes};
  for (std::size_t i = 0; i < samples.size(); ++i) series.values[i] = request.values.at(0, i);
  mark_missing(series.values, series.notes);
  series.sort_by_time();
  return series;
}

}  // namespace gpcycle::bindings
