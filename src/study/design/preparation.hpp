#pragma once

#include <memory>

#include "base/matrix.hpp"
#include "model/evidence/calibration.hpp"
#include "model/series.hpp"
#include "study/design/analysis_settings.hpp"
#include "study/gene.hpp"

namespace gpcycle {

/// A gene's values as the analysis sees them, and whether it can be fitted.
struct PreparedGene {
  /// Normalised and in logarithms if asked. A Preparer also takes out the nuisance's part.
  std::vector<double> values;
  Series series;  ///< of those values, standardised
  Status status = Status::ok;
  /// For the test, which allows for the nuisance itself: a value for each sample, or for each mean
  /// of replicates, on the scale of the series.
  std::vector<double> tested;
  Matrix nuisance{};  ///< in a comparison, if gaps make it differ from that of other genes

  [[nodiscard]] auto tested_values() const { return as_vector(tested); }
  [[nodiscard]] int gaps() const;  ///< among the tested values
};

/// Normalises, takes logarithms and subtracts any reference genes, as the settings ask. Counts must
/// be ample in that many samples.
Status transform_values(std::vector<double>& values, const AnalysisSettings& settings,
                        double least_ample);

/// Prepares genes for a test of their rhythms. Threads may share it.
class Preparer {
 public:
  explicit Preparer(const AnalysisSettings& settings);

  [[nodiscard]] PreparedGene operator()(std::span<const double> raw_values) const;

  /// Where a gene's tested values have gaps. If replicates are interchangeable, a time's gaps are
  /// put after its values.
  [[nodiscard]] GapPattern gap_pattern(const PreparedGene& gene) const;

 private:
  class Adjuster;

  Design design_;
  AnalysisSettings settings_;
  std::shared_ptr<const Adjuster> adjuster_;  ///< null without a nuisance
};

}  // namespace gpcycle
