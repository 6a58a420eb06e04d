#include "study/survey.hpp"

#include <cmath>
#include <utility>

#include "base/errors.hpp"
#include "study/analysis.hpp"
#include "study/warnings.hpp"

namespace gpcycle {

Survey::Survey(const GeneSource& source, const Plan& plan)
    : gaps(evidence_design(plan.design, plan.settings), source.genes()) {
  CountDetector counts;
  std::size_t gapped_genes = 0;
  const GapPattern complete(evidence_design(plan.design, plan.settings).samples(), 1);
  bool seen_complete = false;
  source.for_each_gene([&](std::size_t index, std::span<const double> values) {
    counts.see(values);
    const auto missing = std::ranges::count_if(values, [](double v) { return std::isnan(v); });
    missing_cells += missing;
    if (missing == 0) {
      if (!std::exchange(seen_complete, true)) gaps.add(index, complete);
      return;
    }
    const PreparedGene gene(plan.design, plan.settings, values);
    if (gene.status != Status::ok) return;
    ++gapped_genes;
    gaps.add(index, gene.gap_pattern(plan.design, plan.settings));
  });
  gaps.finish([&](std::size_t index) {
    return PreparedGene(plan.design, plan.settings, source.gene(index))
        .gap_pattern(plan.design, plan.settings);
  });

  if (counts.looks_like_counts() && !plan.settings.log2) {
    warnings.emplace_back(
        "The values look like raw counts, whose noise grows with their level. Consider --log2, "
        "after normalising for library size.");
  }
  if (plan.options.labels != Baseline::arser || gapped_genes == 0) return;
  if (gapped_genes == source.genes()) {
    refuse(
        "ARSER needs complete series, and every gene has a gap; use --labels cosopt, or a file of "
        "labels");
  }
  warnings.push_back(
      fmt::format("ARSER needs complete series, so it cannot label the {} with gaps.",
                  counted(gapped_genes, "gene")));
}

}  // namespace gpcycle
