#pragma once

#include "study/gene_source.hpp"
#include "study/plan.hpp"
#include "study/results.hpp"

namespace gpcycle {

/// One pass over a genome, which sums each sample and keeps at most 50,000 genes to learn from.
/// They are chosen and ordered by a hash of their values, so the order of the rows has no say.
struct Scan {
  Scan(const GeneSource& source, const Plan& plan);

  std::vector<double> values;  ///< of those genes, end to end
  Checks checks;               ///< with only the library sizes and the missing shares
  std::size_t missing_cells = 0;
  std::vector<std::string> warnings;
};

/// Whether the noise is to be learnt from the genome, of which this many genes can be fitted. Says
/// why where that is not as expected, and throws std::invalid_argument if it cannot be as asked.
bool learns_from_genome(const Scan& scan, const Plan& plan, std::size_t genes,
                        std::vector<std::string>& notes, std::vector<std::string>& warnings);

}  // namespace gpcycle
