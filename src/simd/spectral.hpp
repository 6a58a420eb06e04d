#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "simd/scratch.hpp"

namespace gpcycle::simd {

/// Families are interleaved in tiles of this many, whatever the vector width.
constexpr std::size_t family_tile = 16;

/// Families of precision matrices Σₖ weight(level, k) · rowₖ rowₖᵀ. The members of a family, its
/// levels, share their rows, so a series is projected once for all of them.
struct SpectralFamilies {
  std::size_t times = 0, rank = 0, levels = 0;
  std::size_t count = 0;                 ///< a multiple of family_tile
  AlignedVector<float> rows;             ///< tile × rank × times × family_tile
  AlignedVector<float> weights;          ///< tile × levels × rank × family_tile
  AlignedVector<float> log_determinant;  ///< levels × count
  AlignedVector<float> noise_precision;  ///< count
  AlignedVector<std::int32_t> base;      ///< count; indexes SpectralSeries::base_forms
};

/// A time at which a series has fewer samples than the design.
struct Shortfall {
  std::size_t time;
  /// The reciprocal of the variance that this adds to the time's mean, in units of the noise.
  /// It is 0 for a time with no sample.
  float precision;
};

struct SpectralSeries {
  std::span<const float> values;  ///< the mean at each time of the design
  std::span<const Shortfall> shortfalls;
  /// Empty, or for each base a matrix that the families' precisions are added to, seen through
  /// the shortfalls' unit vectors and then the values: a packed lower triangle.
  std::span<const float> base_forms;
  float within_squares;  ///< sum of squares about the times' means
  float degrees;         ///< the multiple of log(quadratic form) in the score
  float noise_power;     ///< the multiple of log(noise variance) in the score
  /// Empty, or shortfalls × times: vectors that stand in for the shortfalls' unit vectors.
  std::span<const float> directions{};
};

/// For every level and family (levels × count): the quadratic form Q of the series, and the score
/// degrees · log Q + log|C| of the covariance C with the shortfalls taken into account.
void score_families(const SpectralFamilies& families, const SpectralSeries& series, float* forms,
                    float* scores);

/// Sets weights = exp(log_prior − scores/2 − shift), where the shift, which is returned, makes
/// the largest 1. The length is a multiple of family_tile.
float posterior_weights(std::span<const float> scores, const float* log_prior, float* weights);

/// The sum of values whose count is a multiple of family_tile.
float total(std::span<const float> values);

}  // namespace gpcycle::simd
