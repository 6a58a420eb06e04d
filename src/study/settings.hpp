#pragma once

#include <string>
#include <vector>

#include "study/options.hpp"
#include "study/variance_prior.hpp"

namespace gpcycle {

/// Changes whenever the same input and settings would give a gene other numbers, so that work
/// from two releases is never mixed. Long records have one of their own.
constexpr int algorithm_version = 2, long_algorithm_version = 4;

/// Terms of a linear model, each with a value for every sample.
using Terms = std::vector<std::vector<double>>;

/// What a genome says about the noise of the samples that the evidence sees.
struct NoiseModel {
  VariancePrior variance;
  Terms effects;           ///< the white noise I becomes I + Σ effect · effectᵀ
  Terms rhythms;           ///< what is taken out of a gene, with the nuisance, to see its noise
  double trend_share = 0;  ///< in a short record, of the genes without a rhythm
};

/// What genes share, learnt from all of them before any is dealt.
struct GenomeContext {
  std::vector<double> size_factors;  ///< empty unless the values are counts
  std::optional<NoiseModel> noise;   ///< empty if the evidence takes each gene alone
};

/// The options with nothing left open. With the design, all that a gene's numbers depend on.
struct AnalysisSettings {
  Model model;
  Bounds bounds;
  FitOptions fit;
  int draws = 1000;
  bool log2 = false;
  double log2_offset = 1;
  Replicates replicates = Replicates::independent;
  bool counts = false;
  Zeros zeros = Zeros::value;
  Terms nuisance{};  ///< of the subjects and covariates
  GenomeContext context{};
  bool no_fit = false;
};

/// What the analysed values are, for an axis.
inline std::string value_label(const AnalysisSettings& settings) {
  const std::string scale = settings.counts ? "log2 counts"
                            : settings.log2 ? "log2"
                                            : "input units";
  return "Expression (" + scale + (settings.nuisance.empty() ? ")" : ", adjusted)");
}

/// The level of q, of pMMC-β and of ARSER's q that counts as a call when none is given.
constexpr double usual_level = 0.05;

}  // namespace gpcycle
