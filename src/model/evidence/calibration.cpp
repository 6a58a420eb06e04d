#include "model/evidence/calibration.hpp"

#include <algorithm>
#include <numbers>

#include "base/cancellation.hpp"
#include "model/estimates.hpp"
#include "model/evidence/sampler.hpp"

namespace gpcycle {
namespace {

// Allowing for gaps draw by draw costs their square. Past this many, it is cheaper for the block
// to keep to one pattern, and to take its gaps out of the design.
constexpr std::ptrdiff_t most_gaps_in_a_draw = 6;

std::vector<float> draw_block(const Evidence& evidence, std::span<const GapPattern> patterns,
                              Random& random) {
  const MixtureSampler sampler(evidence);
  const bool complete = std::ranges::all_of(
      patterns, [](const GapPattern& pattern) { return std::ranges::count(pattern, 0) == 0; });
  std::vector<double> values(evidence.design().samples());
  Evidence::Assessment assessment;
  std::vector<float> records;
  for (std::size_t draw = 0; draw < block_draws; ++draw) {
    stop_if_cancelled();
    if (complete && evidence.contrasts()) {
      evidence.assess(sampler.draw_reduced(draw % 2 == 0, random), assessment);
    } else {
      sampler.draw(draw % 2 == 0, random, values);
      for (std::size_t i = 0; i < values.size() && !complete; ++i) {
        if (patterns[draw / 2 % patterns.size()][i] == 0) values[i] = no_value;
      }
      evidence.assess(values, assessment);
    }
    const double log_bayes_factor = assessment.log_bayes_factor();
    const double log_null =
        evidence.mixture().log_average(assessment.log_backgrounds, &Mixture::Background::proposal);
    const double log_proposal = std::max(assessment.log_rhythm, log_null) +
                                std::log1p(std::exp(-std::abs(assessment.log_rhythm - log_null))) -
                                std::numbers::ln2;
    records.push_back(static_cast<float>(log_bayes_factor));
    for (const double log_density : assessment.log_backgrounds) {
      records.push_back(static_cast<float>(log_density - log_proposal));
    }
  }
  return records;
}

}  // namespace

std::vector<float> calibrate_block(const Evidence& evidence, std::span<const GapPattern> patterns,
                                   std::uint64_t seed, std::uint64_t stream) {
  Random random(seed, Stream::calibration, stream);
  const GapPattern& first = patterns.front();
  if (std::ranges::count(first, 0) <= (patterns.size() == 1 ? 2 : most_gaps_in_a_draw)) {
    return draw_block(evidence, patterns, random);
  }
  std::vector<std::size_t> present;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i] != 0) present.push_back(i);
  }
  return draw_block(evidence.restricted_to(present), {}, random);
}

NullTail::NullTail(std::span<const float> records, int blocks, const Mixture* strict)
    : chances_(static_cast<std::size_t>(blocks) * block_draws) {
  const std::size_t draws = chances_.size();
  const std::size_t stride = records.size() / draws;
  const std::size_t backgrounds = strict != nullptr ? strict->backgrounds.size() : 1;
  std::vector<double> densities(backgrounds);
  std::vector<std::pair<float, std::size_t>> order(draws);
  for (std::size_t i = 0; i < draws; ++i) {
    order[i] = {records[i * stride], i * stride};
    if (strict == nullptr) continue;
    std::ranges::copy(records.subspan(i * stride + 1, backgrounds), densities.begin());
    order[i].first -= static_cast<float>(strict->strict_discount(densities));
  }
  std::ranges::sort(order, std::greater());

  for (const auto& [threshold, at] : order) thresholds_.push_back(threshold);
  std::vector<double> sums(draws);
  for (std::size_t column = 1; column <= backgrounds; ++column) {
    double sum = 0;
    for (std::size_t i = 0; i < draws; ++i) {
      sums[i] = sum += std::exp(double{records[order[i].second + column]});
    }
    for (std::size_t i = 0; i < draws; ++i) {
      chances_[i] = std::max({chances_[i], sums[i] / sum, 1e-300});
    }
  }
}

double NullTail::p_value(double log_bayes_factor) const {
  const auto below = std::ranges::upper_bound(thresholds_, log_bayes_factor, std::greater());
  if (below == thresholds_.end()) return 1;
  const auto i = static_cast<std::size_t>(below - thresholds_.begin());
  const double excess = log_bayes_factor - thresholds_[i];
  // Past the last draw, the tail of a likelihood ratio falls at least as fast as its reciprocal.
  const double log_p = i == 0 ? std::log(chances_[0]) - excess
                              : std::lerp(std::log(chances_[i]), std::log(chances_[i - 1]),
                                          excess / (double{thresholds_[i - 1]} - thresholds_[i]));
  return std::max(std::exp(log_p), 1e-300);
}

}  // namespace gpcycle
