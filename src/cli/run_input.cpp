#include "cli/run_input.hpp"

#include "io/formats/store.hpp"
#include "io/tables/gene_lists.hpp"

namespace gpcycle {
namespace {

// The catalogue takes the plan's times, which may have been converted.
Plan plan_for(Catalogue& catalogue, const RunOptions& options) {
  Plan plan(catalogue.samples, options.for_the_core());
  catalogue.samples = plan.samples;
  if (!options.annotation.empty()) {
    read_annotation(options.annotation, options.table.file.encoding, catalogue);
  }
  return plan;
}

std::optional<Reference> labels_for(const Catalogue& catalogue, const RunOptions& options,
                                    std::vector<std::string>& warnings) {
  if (options.labels == "arser" || options.labels == "cosopt") return std::nullopt;
  return read_labels(options.labels, options.table.file.encoding, catalogue.ids,
                     options.core.labels_top, warnings);
}

}  // namespace

RunInput::RunInput(const RunOptions& options)
    : dataset(open_dataset(options.input, options.for_the_reader())),
      plan(plan_for(dataset->catalogue, options)),
      supplied_labels(labels_for(dataset->catalogue, options, plan.warnings)),
      survey(*dataset, plan) {}

}  // namespace gpcycle
