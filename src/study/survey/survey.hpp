#pragma once

#include "study/dealing/gene_source.hpp"
#include "study/design/preparation.hpp"
#include "study/design/study_design.hpp"

namespace gpcycle {

/// What one pass over the genes shows, whichever test follows. It sums each sample, and keeps at
/// most 50,000 genes to learn from, so its cost is bounded. Those are chosen and ordered by a hash
/// of their values, so the order of the rows has no say.
struct Survey {
  /// Throws std::invalid_argument if the counts cannot be normalised.
  Survey(const GeneSource& source, const StudyDesign& design);

  AnalysisSettings settings;        ///< the design's, with any size factors
  std::vector<PreparedGene> genes;  ///< those of the kept genes that can be fitted
  Checks checks;                    ///< so far with the samples' sums, gaps and size factors
  std::size_t testable = 0;         ///< about how many of all the genes can be fitted
  std::size_t missing_cells = 0;
  bool rows_scaled = false;           ///< all to one spread, as z-scores are
  bool plate = false;                 ///< the series are long traces, and few enough to be wells
  std::optional<double> correlation;  ///< of neighbouring times, once it has been needed
  std::vector<std::string> value_warnings;  ///< where the options do not suit a genome's values
  std::vector<std::string> notes, warnings;
};

/// How deeply each sample was sequenced, or else the user's own factors, with a geometric mean
/// of 1. `counts` has whole genes, end to end. Throws std::invalid_argument if a sample has no
/// counts where the others have.
std::vector<double> size_factors(std::span<const double> counts, const StudyDesign& design,
                                 std::vector<std::string>& warnings);

/// For each sample, the mean of the genes that the options name as references, on the scale of the
/// analysis. Throws std::invalid_argument if they cannot be found, or leave a sample without one.
std::vector<double> reference_offsets(const GeneSource& source, const StudyDesign& design,
                                      const AnalysisSettings& settings);

/// If some samples are copies of others. `values` has whole genes, end to end.
std::optional<std::string> copies_warning(std::span<const double> values,
                                          const SampleTable& samples);

/// Whether most samples are far nearer to one of their replicates than to the rest.
bool replicates_form_clusters(std::span<const PreparedGene> genes, const StudyDesign& design);

/// Shows the weights of the tested values in the samples' checks, and notes any that are low.
/// `units` has each sample's place among those values.
void report_weights(const std::vector<double>& weights, const std::vector<int>& units,
                    const StudyDesign& design, Survey& survey);

/// Adds to the survey each sample's correlation, noise and principal components, the genes' scatter
/// of noise against level, and warnings about the samples. The test must have been chosen.
void check_samples(const StudyDesign& design, Survey& survey);

constexpr std::string_view shared_noise_warning =
    "Replicates agree far better than neighbouring times do, which makes p-values too small. If "
    "each time was one batch, harvest or cage, use --replicates shared; if an animal was measured "
    "several times, --technical.";

}  // namespace gpcycle
