#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "model/series.hpp"
#include "study/results.hpp"
#include "study/settings.hpp"

namespace gpcycle {

/// Where the sampling is too short or too sparse for what is asked of it.
std::vector<std::string> design_warnings(const Design& design, const AnalysisSettings& analysis,
                                         const CallSettings& call);

/// If the samples seem to come from subjects, and the options do not say so.
std::optional<std::string> subject_warning(const SampleTable& samples, const Options& options);

/// `unfitted` counts the genes with each status but `ok`. `ample` says how many samples need
/// counts.
std::vector<std::string> status_warnings(std::map<std::string_view, std::size_t> unfitted,
                                         std::size_t genes, std::string_view ample);

constexpr std::string_view shared_noise_warning =
    "Replicates agree far better than neighbouring times do. If they are technical "
    "replicates, or each time was a batch, use --replicates shared: p-values are otherwise "
    "too small.";

/// Where the genes, taken together, suggest another option.
std::vector<std::string> result_warnings(const Design& design, const AnalysisSettings& analysis,
                                         const Checks& checks, std::span<const GeneResult> genes);

/// A long record's periods are so sharp that one outside the range is pressed against its end.
std::vector<std::string> edge_warnings(const Results& results);

/// Watches a table's values go by, to tell what kind they are.
class ValueDetector {
 public:
  void see(std::span<const double> values);
  /// Never negative, and either whole numbers or spread over orders of magnitude.
  [[nodiscard]] bool looks_like_counts() const;
  /// There are zeros, and nearly nothing between them and the other values.
  [[nodiscard]] bool zeros_look_undetected() const;
  /// Where the options do not suit the values.
  [[nodiscard]] std::vector<std::string> warnings(const Options& options) const;

 private:
  std::size_t values_ = 0, small_ = 0, zeros_ = 0, near_zero_ = 0;
  double largest_ = 0;
  bool negative_ = false, fractional_ = false;
};

}  // namespace gpcycle
