#include "model/evidence/calibration.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "model/estimates.hpp"
#include "model/evidence/evidence.hpp"

namespace gpcycle {
namespace {

constexpr int block_draws = 500;
// Allowing for gaps draw by draw costs their square. Past this many, a block shares one pattern.
constexpr int most_gaps_in_a_draw = 6;

// Moves a random choice of `count` samples to the front.
void choose_samples(std::vector<std::size_t>& order, int count, Random& random) {
  for (int i = 0; i < count; ++i) std::swap(order[i], order[i + random.below(order.size() - i)]);
}

std::vector<std::size_t> all_samples(const Design& design) {
  std::vector<std::size_t> order(design.samples());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

std::vector<float> draw_block(const Evidence& evidence, int missing, Random& random) {
  const Design& design = evidence.design();
  const MixtureSampler sampler(evidence.mixture(), design);
  std::vector<double> values(design.samples());
  std::vector<std::size_t> order = all_samples(design);
  Evidence::Assessment assessment;
  std::vector<float> records;
  for (int draw = 0; draw < block_draws; ++draw) {
    sampler.draw(draw % 2 == 0, random, values);
    choose_samples(order, missing, random);
    for (int gap = 0; gap < missing; ++gap) values[order[gap]] = no_value;
    evidence.assess(standardise(design, values), assessment);
    const double log_bayes_factor = assessment.log_bayes_factor();
    const double log_proposal = std::max(assessment.log_rhythm, assessment.log_no_rhythm) +
                                std::log1p(std::exp(-std::abs(log_bayes_factor))) -
                                std::numbers::ln2;
    records.push_back(static_cast<float>(log_bayes_factor));
    for (const double log_density : assessment.log_backgrounds) {
      records.push_back(static_cast<float>(log_density - log_proposal));
    }
  }
  return records;
}

}  // namespace

std::pair<int, int> calibration_rungs(const Design& design, int missing) {
  const int last = design.samples() - fewest_times;
  int lower = 0;
  while (lower < missing) {
    const int upper = std::min(last, lower + std::max(1, (design.samples() - lower) / 8));
    if (upper > missing || upper == lower) return {lower, upper};
    lower = upper;
  }
  return {lower, lower};
}

// A draw costs about the square of the number of times, so long designs take fewer.
int calibration_blocks(const Design& design, int missing) {
  const int full = missing == 0 ? 80 : 40;
  const auto times = static_cast<int>(design.times.size());
  return std::clamp(full * 48 / times * 48 / times, 16, full);
}

std::vector<float> calibrate_block(const Evidence& evidence, int missing, int block,
                                   std::uint64_t seed) {
  Random random(seed, Stream::calibration, static_cast<std::uint64_t>(missing) << 32U | block);
  if (missing <= most_gaps_in_a_draw) return draw_block(evidence, missing, random);
  std::vector<std::size_t> order = all_samples(evidence.design());
  choose_samples(order, missing, random);
  return draw_block(evidence.restricted_to(std::span(order).subspan(missing)), 0, random);
}

void Calibration::add_rung(int missing, std::span<const float> blocks) {
  const auto draws = static_cast<std::size_t>(calibration_blocks(design_, missing)) * block_draws;
  const std::size_t stride = blocks.size() / draws;
  std::vector<std::pair<float, std::size_t>> order(draws);
  for (std::size_t i = 0; i < draws; ++i) order[i] = {blocks[i * stride], i * stride};
  std::ranges::sort(order, std::greater());

  Tail tail{{}, std::vector<double>(draws, 0)};
  for (const auto& [threshold, at] : order) tail.thresholds.push_back(threshold);
  std::vector<double> sums(draws);
  for (std::size_t column = 1; column < (null_ == Null::white ? 2 : stride); ++column) {
    double sum = 0;
    for (std::size_t i = 0; i < draws; ++i) {
      sums[i] = sum += std::exp(double{blocks[order[i].second + column]});
    }
    for (std::size_t i = 0; i < draws; ++i) {
      tail.chances[i] = std::max({tail.chances[i], sums[i] / sum, 1e-300});
    }
  }
  tails_[missing] = std::move(tail);
}

double Calibration::Tail::log_chance(double log_bayes_factor) const {
  const auto below = std::ranges::upper_bound(thresholds, log_bayes_factor, std::greater());
  if (below == thresholds.end()) return 0;
  const auto i = static_cast<std::size_t>(below - thresholds.begin());
  const double excess = log_bayes_factor - thresholds[i];
  // Past the last draw, the tail of a likelihood ratio falls at least as fast as its reciprocal.
  if (i == 0) return std::log(chances[0]) - excess;
  return std::lerp(std::log(chances[i]), std::log(chances[i - 1]),
                   excess / (double{thresholds[i - 1]} - thresholds[i]));
}

double Calibration::p_value(double log_bayes_factor, int missing) const {
  const auto [lower, upper] = calibration_rungs(design_, missing);
  const double share = upper > lower ? static_cast<double>(missing - lower) / (upper - lower) : 0;
  const double log_p = std::lerp(tails_.at(lower).log_chance(log_bayes_factor),
                                 tails_.at(upper).log_chance(log_bayes_factor), share);
  return std::max(std::exp(log_p), 1e-300);
}

}  // namespace gpcycle
