#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/series.hpp"
#include "study/gene.hpp"
#include "study/settings.hpp"

namespace gpcycle {

/// Where the sampling is too short or too sparse for what is asked of it.
std::vector<std::string> design_warnings(const Design& design, const AnalysisSettings& analysis,
                                         const CallSettings& call);

/// Where the genes, taken together, suggest another option.
std::vector<std::string> result_warnings(const Design& design, const AnalysisSettings& analysis,
                                         std::span<const GeneResult> genes);

/// Watches a table's values go by, to tell whether they look like raw counts.
class CountDetector {
 public:
  void see(std::span<const double> values);
  /// Never negative, and either whole numbers or spread over orders of magnitude.
  [[nodiscard]] bool looks_like_counts() const;

 private:
  std::size_t values_ = 0, small_ = 0;
  double largest_ = 0;
  bool negative_ = false, fractional_ = false;
};

}  // namespace gpcycle
