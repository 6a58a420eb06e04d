#include "report/comparison_summary.hpp"

#include "base/errors.hpp"

namespace gpcycle {

std::size_t ComparisonSummary::different() const {
  return std::ranges::count_if(results.order,
                               [&](std::size_t gene) { return results.different(gene); });
}

std::size_t ComparisonSummary::fitted() const {
  return std::ranges::count_if(results.genes, &ComparedGene::fitted);
}

std::size_t ComparisonSummary::count(Category category, std::size_t condition) const {
  return std::ranges::count_if(results.order, [&](std::size_t gene) {
    const Difference& difference =
        condition == 0 ? results.genes[gene].difference : results.pair(gene, condition).difference;
    return results.genes[gene].fitted() && difference.category == category;
  });
}

std::vector<std::string> ComparisonSummary::findings() const {
  const auto& names = results.conditions;
  return {fmt::format("The rhythm differs between {} in {} of {} tested, at q < {}.",
                      names.size() == 2 ? shown(names[0]) + " and " + shown(names[1])
                                        : counted(names.size(), "condition"),
                      different(), counted(fitted(), "gene"), results.fdr),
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

}  // namespace gpcycle
