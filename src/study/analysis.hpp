#pragma once

#include <memory>

#include "study/curves.hpp"
#include "study/preparation.hpp"

namespace gpcycle {

/// The times at which a run keeps each gene's curves.
std::vector<double> curve_grid(const Design& design, const AnalysisSettings& settings);

/// Whether a gene's curves are its baseline and its rhythm, and not the parts of the paper's fit.
/// Those cannot show damping, so a long record's never are.
bool curves_are_of_the_rhythm(const Design& design, const AnalysisSettings& settings);

/// Analyses genes that share a design. Threads may share it. Each part of the set-up is built
/// when it is first needed.
class Analysis {
 public:
  Analysis(const Design& design, const AnalysisSettings& settings);
  ~Analysis();
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  /// Also fills `packed_curves`, which is empty or has packed_curves_size(curve_grid) bytes.
  /// Whatever goes wrong with the gene itself ends in a status.
  [[nodiscard]] GeneResult analyse(std::span<const double> values, std::span<char> packed_curves,
                                   Estimate* damping = nullptr) const;

  [[nodiscard]] PreparedGene prepare(std::span<const double> values) const;
  /// Of a gene that can be fitted.
  [[nodiscard]] int strongest_harmonic(const PreparedGene& gene) const;

  /// The curves of a gene fitted earlier, in the data's units, at any times within the record.
  [[nodiscard]] GeneCurves curves(const PreparedGene& gene, const Parameters& parameters,
                                  std::span<const double> grid) const;

  /// No result for a gene with gaps, or one that ARSER fails on.
  [[nodiscard]] BaselineResult arser(std::span<const double> values) const;

  [[nodiscard]] std::vector<float> calibrate(std::span<const GapPattern> patterns,
                                             std::uint64_t stream) const;

  /// Whether the fit runs on the kernel table.
  [[nodiscard]] bool tabulated() const;

 private:
  struct Stages;
  std::unique_ptr<Stages> stages_;
};

}  // namespace gpcycle
