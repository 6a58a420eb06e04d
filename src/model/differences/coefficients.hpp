#pragma once

#include <span>

#include "base/matrix.hpp"

namespace gpcycle {

/// What a series says about coefficients β, once its nuisance is integrated out. They come in equal
/// blocks, one for each condition. With the noise's scale integrated out too, the likelihood is
///
///   (squares − 2 βᵀ·scores + βᵀ·precision·β) ^ (−degrees / 2),
///
/// where β is in units of that scale. A prior on the scale adds to `squares` and `degrees`.
struct Coefficients {
  Matrix precision;
  Vector scores;
  double squares = 0, degrees = 0;
  Index block = 1;

  [[nodiscard]] Index blocks() const { return scores.size() / block; }

  /// Keeps `count` terms of each block, from `first` on, and takes the others to be 0.
  [[nodiscard]] Coefficients terms(Index first, Index count) const;
  /// In terms of γ, where block c of β is Σⱼ mix(c, j) · block j of γ.
  [[nodiscard]] Coefficients mixed(const Matrix& mix) const;
  /// Keeps these blocks. The first `free_terms` of every other block may take any value, and the
  /// rest are 0.
  [[nodiscard]] Coefficients only(std::span<const Index> kept, Index free_terms) const;
  /// In terms of γ, where each block of β is that of γ times these SDs.
  [[nodiscard]] Coefficients scaled(const Vector& sds) const;

  /// The log Bayes factor of β ~ N(0, level · I) against β = 0, averaged over the levels.
  [[nodiscard]] double log_bayes_factor(std::span<const double> levels) const;
  /// Of β = 0, by the test that is best against β ~ N(0, level · I). The level is such that the
  /// best-seen direction of β has `strength` times the variance of its noise.
  [[nodiscard]] double p_value(double strength) const;
};

/// log Σ exp, less the log of their number.
double log_mean_exp(std::span<const double> logs);

/// P(Σ aⱼ χ²₁ > b χ²_ν) for independent χ²s and b > 0. The aⱼ may have either sign. It is a
/// saddlepoint approximation, which is within a tenth of the value however far out the tail is.
double quadratic_tail(const Vector& a, double b, double degrees);

/// The Cauchy combination of p-values (Liu and Xie 2020), which holds whatever their dependence.
/// The shares are their weights, and sum to 1.
double combined_p_value(std::span<const double> p_values, std::span<const double> shares);

}  // namespace gpcycle
