#pragma once

#include <string>

#include "study/options.hpp"

namespace gpcycle {

/// Changes whenever the same input and settings would give a gene other numbers, so that work
/// from two releases is never mixed.
constexpr int algorithm_version = 1;

/// The options with nothing left open. With the design, all that a gene's numbers depend on.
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

/// The level of q, of pMMC-β and of ARSER's q that counts as a call when none is given.
constexpr double usual_level = 0.05;

}  // namespace gpcycle
