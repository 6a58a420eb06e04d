#include "study/survey/survey.hpp"

#include <map>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

// On the scale of the analysis.
std::vector<double> reference_values(const GeneSource& source, std::size_t gene,
                                     const std::string& name, const AnalysisSettings& settings) {
  std::vector<double> values = source.gene(gene);
  Status status = transform_values(values, settings, static_cast<double>(values.size()) / 2);
  if (std::ranges::all_of(values, [](double value) { return std::isnan(value); }))
    status = Status::no_values;
  if (status == Status::ok) return values;
  refuse("--normalise-to {}: that gene's status is {}. Give one that is well measured", shown(name),
         name_of(status));
}

}  // namespace

// Where a sample lacks some of the genes, the others stand in for them at their usual distance.
std::vector<double> reference_offsets(const GeneSource& source, const StudyDesign& design,
                                      const AnalysisSettings& settings) {
  std::map<std::size_t, std::vector<double>> genes;
  for (const std::string& name : design.options.normalise_to) {
    const std::vector<std::size_t> found = source.find(name);
    if (found.size() != 1) {
      refuse("--normalise-to {}: {}. Give the id of one row, as it is written in the input",
             shown(name),
             found.empty() ? "there is no such gene"
                           : counted(found.size(), "gene") + " answer to that");
    }
    genes[found.front()] = reference_values(source, found.front(), name, settings);
  }
  std::vector<double> levels;
  double all_levels = 0;
  for (const auto& [gene, values] : genes)
    all_levels += levels.emplace_back(standardise(design.schedule, values).centre);

  std::vector<double> offsets(source.samples());
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    double present = 0;
    double present_levels = 0;
    auto level = levels.begin();
    for (const auto& [gene, values] : genes) {
      const double own = *level++;
      if (std::isnan(values[i])) continue;
      offsets[i] += values[i];
      present_levels += own;
      ++present;
    }
    if (present == 0) {
      refuse(
          "--normalise-to: sample {} has no value for {}. Name another gene too, or leave the "
          "sample out{}",
          shown(design.samples.name(i)), listed(design.options.normalise_to),
          with_files(" with --columns or --samples"));
    }
    offsets[i] = offsets[i] / present +
                 (all_levels / static_cast<double>(genes.size()) - present_levels / present);
  }
  return offsets;
}

}  // namespace gpcycle
