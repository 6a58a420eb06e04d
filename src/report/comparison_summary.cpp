#include "report/comparison_summary.hpp"

#include <nlohmann/json.hpp>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

std::size_t different_genes(const Comparison& results) {
  return std::ranges::count_if(results.order,
                               [&](std::size_t gene) { return results.different(gene); });
}

std::size_t fitted_genes(const Comparison& results) {
  return std::ranges::count_if(results.genes, &ComparedGene::fitted);
}

}  // namespace

std::size_t ComparisonSummary::count(Category category, std::size_t condition) const {
  return std::ranges::count_if(results.order, [&](std::size_t gene) {
    const Difference& difference =
        condition == 0 ? results.genes[gene].difference : results.pair(gene, condition).difference;
    return results.genes[gene].fitted() && difference.category == category;
  });
}

std::vector<std::string> ComparisonSummary::findings() const {
  const auto& names = results.conditions;
  return {
      fmt::format("The rhythm differs between {} in {} of {} tested, at q < {}.",
                  names.size() == 2 ? shown(names[0]) + " and " + shown(names[1])
                                    : counted(names.size(), "condition"),
                  different_genes(results), counted(fitted_genes(results), "gene"), results.fdr),
      fmt::format("Changes are measured from {}.", shown(names.front()))};
}

std::string ComparisonSummary::text() const {
  std::string table = fmt::format("  {:<20}", "");
  for (const Category category : pair_categories) table += fmt::format("{:>11}", name_of(category));
  for (std::size_t c = 1; c < results.conditions.size(); ++c) {
    table += fmt::format("\n  {:<20}", shown(results.conditions[c]));
    for (const Category category : pair_categories)
      table += fmt::format("{:>11}", count(category, c));
  }
  return fmt::format("{}\n\n{}\n", fmt::join(findings(), "\n"), table);
}

Json ComparisonSummary::json() const {
  const auto counts = [&](std::size_t condition, const auto& categories) {
    Json json;
    for (const Category category : categories)
      json[std::string(name_of(category))] = count(category, condition);
    return json;
  };
  Json pairs = Json::array();
  for (std::size_t c = 1; c < results.conditions.size(); ++c) {
    pairs.push_back(
        {{"condition", results.conditions[c]}, {"categories", counts(c, pair_categories)}});
  }
  const std::array of_many{Category::same, Category::different, Category::arrhythmic,
                           Category::undecided};
  return {{"format_version", 1},
          {"version", GPCYCLE_VERSION},
          {"genes", results.genes.size()},
          {"fitted", fitted_genes(results)},
          {"different", different_genes(results)},
          {"rule", fmt::format("q < {}", results.fdr)},
          {"conditions", results.conditions},
          {"control", results.conditions.front()},
          {"categories", pairs.size() == 1 ? counts(0, pair_categories) : counts(0, of_many)},
          {"pairs", pairs},
          {"input",
           {{"paths", inputs},
            {"sha256", results.dataset.catalogue.checksum},
            {"reading", reading},
            {"times", results.samples.times},
            {"time_unit", results.time_unit}}},
          {"notes", results.notes},
          {"warnings", results.warnings}};
}

}  // namespace gpcycle
