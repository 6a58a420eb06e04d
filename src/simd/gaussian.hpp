#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace gpcycle::simd {

/// Table rows are padded to a multiple of the widest vector.
constexpr std::size_t padded(std::size_t count) { return (count + 15) / 16 * 16; }
/// Entries in the lower triangle of an n × n matrix, which tables store row by row.
constexpr std::size_t triangle(std::size_t n) { return n * (n + 1) / 2; }

/// The weights of four consecutive spline nodes for a value, and for its derivative.
struct SplineWeights {
  std::array<double, 4> value, slope;
};

/// The 4 × 4 table rows from which one kernel matrix is interpolated. Rows for consecutive length
/// scales are adjacent.
struct Patch {
  const float* corner;
  std::size_t frequency_stride;
  SplineWeights lengthscale, frequency;
  double variance;
};

/// K = Σ variance · kernel + noise · diag(dilution), for the periodic and the aperiodic patch.
struct GaussianQuery {
  std::array<Patch, 2> parts;
  double noise;
};

/// log|K| + yᵀK⁻¹y and its derivatives. The value is infinite if K is not positive definite.
struct GaussianAnswer {
  double value;
  std::array<double, 2> by_variance, by_lengthscale;
  double by_frequency, by_noise;
};

struct GaussianData {
  std::span<const double> values;
  /// 1 / replicates at each time, or 0 at a time with no value, which then drops out.
  std::span<const double> dilution;
};

/// Answers many queries in single precision, factorising one matrix in each SIMD lane.
void answer_in_lanes(const GaussianData& data, std::span<const GaussianQuery> queries,
                     std::span<GaussianAnswer> answers);

/// Answers one query in double precision.
GaussianAnswer answer_precisely(const GaussianData& data, const GaussianQuery& query);

}  // namespace gpcycle::simd
