#pragma once

#include <optional>
#include <string>

#include "model/evidence/calibration.hpp"
#include "model/settings.hpp"

namespace gpcycle {

enum class Replicates {
  independent,  ///< each sample has noise of its own
  shared        ///< a time's samples may share any noise, so the evidence sees only their mean
};

/// With the design, everything that a gene's numbers depend on.
struct AnalysisSettings {
  Model model;
  Bounds bounds;
  FitOptions fit;
  int draws = 1000;
  bool log2 = false;
  double log2_offset = 1;
  Replicates replicates = Replicates::independent;
};

/// A value as the analysis sees it.
inline double transformed(double value, const AnalysisSettings& settings) {
  return settings.log2 ? std::log2(value + settings.log2_offset) : value;
}

/// What such values are, for an axis.
inline std::string value_label(const AnalysisSettings& settings) {
  return settings.log2 ? "Expression (log2)" : "Expression (input units)";
}

enum class RankBy { evidence, ratio, ratio_latent };

/// How finished fits become a gene list. Changing it needs no new fit.
struct CallSettings {
  RankBy rank_by = RankBy::evidence;
  /// At most one cut-off is set. With none, evidence cuts at q < 0.05, and a ratio takes as many
  /// genes as the reference has.
  std::optional<double> fdr;
  std::optional<std::size_t> top;
  std::optional<double> quantile;
  Null null = Null::white;
};

/// The level of q, of pMMC-β and of ARSER's q that counts as a call when none is given.
constexpr double usual_level = 0.05;

}  // namespace gpcycle
