#include "study/comparison/rhythm_models.hpp"

#include "base/indices.hpp"

namespace gpcycle {
namespace {

// A rhythm's variance over the noise's: shares of 0.3 to 0.95, as in the evidence of one condition.
constexpr std::array<double, 5> rhythm_levels{3.0 / 7, 1, 7.0 / 3, 17.0 / 3, 19};
constexpr std::array<double, 2> rough_levels{1.5, 8};

// The shares of a waveform's variance in each harmonic.
using Shape = std::array<double, 3>;
constexpr Shape usual_shape{0.9, 0.08, 0.02};
// Nearly a sinusoid, any shape, and the overtones alone.
constexpr std::array<Shape, 3> tested_shapes{{{1, 0.005, 0.001}, {1, 0.7, 0.4}, {0.02, 1, 0.1}}};

// In terms of standard normal coefficients, without the trend.
Coefficients shaped(const Coefficients& harmonics, const Shape& shape) {
  return harmonics.scaled(
      Vector::NullaryExpr(harmonics.block, [&](Index term) { return std::sqrt(shape[term / 2]); }));
}

Coefficients harmonics_of(const Coefficients& all) { return all.terms(0, all.block - 1); }

// Joins the tests that are best against each shape.
double p_value_of(const Coefficients& harmonics, std::span<const double> shares) {
  constexpr double strength = 20;
  if (harmonics.block == 2) return harmonics.p_value(strength);
  std::array<double, tested_shapes.size()> p_values{};
  for (std::size_t s = 0; s < shares.size(); ++s)
    p_values[s] = shares[s] > 0 ? shaped(harmonics, tested_shapes[s]).p_value(strength) : 0.5;
  return combined_p_value(p_values, shares);
}

// The mean of the conditions, and then orthonormal contrasts between them (Helmert's).
Matrix mean_and_contrasts(Index count) {
  return Matrix::NullaryExpr(count, count, [](Index c, Index j) {
    if (j == 0) return 1.0;
    const auto size = static_cast<double>(j);
    return (c < j ? 1 : c == j ? -size : 0) / std::sqrt(size * (size + 1));
  });
}

// The differences between the conditions, with the rhythm that they share left free.
Coefficients departures_of(const Coefficients& harmonics) {
  const Index count = harmonics.blocks();
  return harmonics.mixed(mean_and_contrasts(count))
      .only(indices<Index>(count - 1, 1), harmonics.block);
}

// Rhythms that have this correlation between any two conditions.
double log_evidence_of_related(const Coefficients& rhythms, double correlation) {
  const Index count = rhythms.blocks();
  Matrix mix = mean_and_contrasts(count) * std::sqrt(1 - correlation);
  mix.col(0).setConstant(std::sqrt(correlation + (1 - correlation) / static_cast<double>(count)));
  return rhythms.mixed(mix).log_bayes_factor(rhythm_levels);
}

// Of a loss, a gain and a change in the second of two.
std::array<double, 3> log_changes(const Coefficients& two) {
  const Matrix each = Matrix::Identity(2, 2);
  return {two.mixed(each.col(0)).log_bayes_factor(rhythm_levels),
          two.mixed(each.col(1)).log_bayes_factor(rhythm_levels),
          log_mean_exp(
              std::array{two.log_bayes_factor(rhythm_levels), log_evidence_of_related(two, 0.7)})};
}

// Any one condition may part from the rest, or all may go their own ways.
std::array<double, 3> log_changes_among_many(const Coefficients& rhythms) {
  std::array<std::vector<double>, 3> logs;
  for (Index c = 0; c < rhythms.blocks(); ++c) {
    Matrix mix = Matrix::Zero(rhythms.blocks(), 2);
    mix.col(0).setOnes();
    mix.row(c) << 0, 1;
    const auto own = log_changes(rhythms.mixed(mix));
    for (std::size_t kind = 0; kind < own.size(); ++kind) logs[kind].push_back(own[kind]);
  }
  const double apart = log_mean_exp(
      std::array{rhythms.log_bayes_factor(rhythm_levels), log_evidence_of_related(rhythms, 0.7)});
  return {log_mean_exp(logs[0]), log_mean_exp(logs[1]),
          log_mean_exp(std::array{log_mean_exp(logs[2]), apart})};
}

}  // namespace

Vector shape_evidence(const Coefficients& conditions) {
  const Coefficients departures = departures_of(harmonics_of(conditions));
  Vector logs = Vector::Zero(tested_shapes.size() + 1);
  for (Index s = 1; s < logs.size(); ++s)
    logs[s] = shaped(departures, tested_shapes[s - 1]).log_bayes_factor(rhythm_levels);
  return logs;
}

Difference judge_difference(const Coefficients& conditions, std::span<const double> shape_shares) {
  const Index count = conditions.blocks();
  const Coefficients harmonics = harmonics_of(conditions);
  const Coefficients departures = departures_of(harmonics);
  const Coefficients rhythms = shaped(harmonics, usual_shape);
  const auto [loss, gain, change] =
      count == 2 ? log_changes(rhythms) : log_changes_among_many(rhythms);
  return {
      p_value_of(departures, shape_shares),
      shaped(departures, usual_shape).log_bayes_factor(rhythm_levels),
      {log_evidence_of_trend(conditions),
       rhythms.mixed(Matrix::Ones(count, 1)).log_bayes_factor(rhythm_levels), loss, gain, change}};
}

void judge_rhythm(const Coefficients& condition, ConditionRhythm& rhythm) {
  const Coefficients harmonics = harmonics_of(condition);
  rhythm.p_value = p_value_of(harmonics, std::array{0.85, 0.15});
  rhythm.log_models = {log_evidence_of_trend(condition),
                       shaped(harmonics, usual_shape).log_bayes_factor(rhythm_levels)};
}

double log_evidence_of_any(const Coefficients& conditions) {
  return log_mean_exp(
      std::array{conditions.terms(0, 2).log_bayes_factor(rough_levels),
                 shaped(harmonics_of(conditions), usual_shape).log_bayes_factor(rough_levels)});
}

double log_evidence_of_shared(const Coefficients& conditions) {
  const Coefficients shared = conditions.mixed(Matrix::Ones(conditions.blocks(), 1));
  return shaped(harmonics_of(shared), usual_shape).log_bayes_factor(rough_levels);
}

double log_evidence_of_trend(const Coefficients& conditions) {
  const Coefficients trends = conditions.terms(conditions.block - 1, 1);
  const double apart = trends.log_bayes_factor(rhythm_levels);
  if (trends.blocks() == 1) return apart;
  return log_mean_exp(std::array{
      apart, trends.mixed(Matrix::Ones(trends.blocks(), 1)).log_bayes_factor(rhythm_levels)});
}

}  // namespace gpcycle
