#pragma once

#include "study/design/preparation.hpp"

namespace gpcycle {

/// The linear model of a comparison. Its units are the samples or, if replicates may share their
/// noise, the means of each condition's times.
class ComparisonLayout {
 public:
  explicit ComparisonLayout(const AnalysisSettings& settings);

  [[nodiscard]] PreparedGene prepare(std::span<const double> raw_values,
                                     const AnalysisSettings& analysis) const;
  [[nodiscard]] const Matrix& nuisance_of(const PreparedGene& gene) const {
    return gene.nuisance.rows() > 0 ? gene.nuisance : nuisance;
  }

  /// From the gene's samples, for a plot. Each condition keeps its mean.
  void take_out_nuisance(PreparedGene& gene) const;

  /// units × block: the cosine and sine of each harmonic, and then a straight trend.
  [[nodiscard]] Matrix waves_at(double length) const;
  /// The harmonics of the central period in each condition alone: (conditions · 2h) × units.
  [[nodiscard]] Matrix separate_harmonics() const;
  /// Throws std::invalid_argument if a condition's rhythm cannot be told from the nuisance.
  void require_rhythms_to_be_seen(const std::vector<std::string>& names) const;

  Index count;  ///< of the conditions
  Range period, record;
  std::vector<double> times;    ///< of the units
  std::vector<int> conditions;  ///< of the units
  Matrix nuisance;              ///< the levels, and then the other terms
  Index levels;
  Matrix level_sums;  ///< conditions × terms: how a condition's mean is made of the levels
  Index harmonics = 1;
  bool spans_alike = true;  ///< every condition starts and ends with the record, or nearly

 private:
  void choose_harmonics();

  Design design_;
  std::vector<std::vector<Index>> members_;  ///< the samples of each unit
  Matrix sample_nuisance_;
  Matrix sample_harmonics_;  ///< as separate_harmonics(), at the samples
  double least_ample_;
};

}  // namespace gpcycle
