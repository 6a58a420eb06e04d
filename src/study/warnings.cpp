#include "study/warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>

namespace gpcycle {

std::vector<std::string> design_warnings(const Design& design, const AnalysisSettings& analysis,
                                         const CallSettings& call) {
  std::vector<std::string> warnings;
  const double period = analysis.bounds.period.centre();
  const double step = design.median_step();
  const double cycles = (design.record().width() + step) / period;
  if (cycles < 0.9) {
    warnings.push_back(fmt::format(
        "The record is too short to tell: it covers {:.2g} of a cycle. Check that --period is in "
        "the unit of the sample times.",
        cycles));
  } else if (cycles < 1.75) {
    warnings.push_back(fmt::format(
        "The record is short, at {:.1f} cycles: a rhythm is hard to tell from a smooth drift, and "
        "periods are poorly known.{}",
        cycles, call.null == Null::strict ? " --null strict has almost no power here." : ""));
  }
  if (period / step < 3.99) {
    warnings.push_back(fmt::format(
        "The sampling is too sparse to tell a rhythm's shape: {:.2g} times a cycle, where 4 is the "
        "least that works and 6 or more is advised.",
        period / step));
  }
  const bool means = analysis.replicates == Replicates::shared;
  const auto samples = means ? std::ssize(design.times) : design.samples();
  if (samples < 10) {
    warnings.push_back(fmt::format(
        "The design is sparse: with {} independent samples, few genes can reach significance.",
        samples));
  }
  return warnings;
}

std::vector<std::string> result_warnings(const Design& design, const AnalysisSettings& analysis,
                                         std::span<const GeneResult> genes) {
  std::map<std::string_view, std::size_t> unfitted;
  double fitted = 0;
  double shared = 0;
  for (const GeneResult& gene : genes) {
    if (gene.fitted()) {
      ++fitted;
      shared += gene.shared_noise;
    } else {
      ++unfitted[name_of(gene.status)];
    }
  }
  std::vector<std::string> warnings;
  if (!unfitted.empty()) {
    std::vector<std::string> reasons;
    reasons.reserve(unfitted.size());
    for (const auto& [reason, count] : unfitted)
      reasons.push_back(fmt::format("{} {}", count, reason));
    warnings.push_back(fmt::format("Some genes could not be fitted ({}); see the status column.",
                                   fmt::join(reasons, ", ")));
  }
  const bool tested = design.replicated() && analysis.replicates == Replicates::independent;
  if (tested && fitted >= 50 && shared > 0.35 * fitted) {
    warnings.emplace_back(
        "Replicates agree far better than neighbouring times do. If they are technical "
        "replicates, or each time was a batch, use --replicates shared: p-values are otherwise "
        "too small.");
  }
  return warnings;
}

void CountDetector::see(std::span<const double> values) {
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    ++values_;
    small_ += value < 100 ? 1 : 0;
    largest_ = std::max(largest_, value);
    negative_ = negative_ || value < 0;
    fractional_ = fractional_ || value != std::floor(value);
  }
}

bool CountDetector::looks_like_counts() const {
  if (negative_) return false;
  if (!fractional_) return largest_ > 50;
  // Fold changes and logarithms are nearly all small; normalised counts are small and large.
  return largest_ > 1000 && small_ > values_ / 20 && small_ < values_ - values_ / 100;
}

}  // namespace gpcycle
