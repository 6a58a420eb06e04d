#pragma once

#include <vector>

#include "base/matrix.hpp"
#include "model/core/contrasts.hpp"
#include "simd/spectral.hpp"

namespace gpcycle {

/// Many fixed covariances of a design, prepared so that a series is scored under all of them at
/// once, with its scale left free. Each is base + ρ ΦᵀΦ: a family is a base and features Φ, and
/// its members are the levels of ρ. One eigendecomposition diagonalises a whole family.
///
/// The score is degrees · log(yᵀC⁻¹y) + log|C|: −2 log likelihood, up to a constant, whether the
/// scale is maximised or integrated out. Gaps are allowed for exactly.
class CovarianceScorer {
 public:
  enum class Mean { zero, unknown };

  /// A covariance without the periodic part: `smooth` between times, plus white noise.
  struct Base {
    Matrix smooth;
    double noise;
  };

  /// `feature_rank` is the largest number of rows that any Φ will have.
  CovarianceScorer(const Design& design, Mean mean, std::vector<double> levels, Index feature_rank);

  /// On a long design only the few directions that Φ spans are stored for each family, and a
  /// dense matrix for each base. Bases should then be few.
  [[nodiscard]] bool shares_bases() const { return truncated_; }
  /// The numbers stored for one family.
  [[nodiscard]] std::size_t family_entries() const { return families_.rank * families_.times; }

  /// Makes room for this many families. Growing as they come can take three times the memory.
  void reserve(std::size_t families);
  /// Later families are built on this base.
  void start_base(const Base& base);
  void add_family(const Matrix& features);
  /// Call it once, after the last family.
  void finish();

  /// Families, with the padding to whole tiles that finish() adds. Padding must be ignored.
  [[nodiscard]] std::size_t width() const { return families_.count; }

  /// Both are levels × width.
  struct Scores {
    simd::AlignedVector<float> forms, scores;
  };
  void score(const Series& series, Scores& out) const;
  /// For a scorer whose times are the coordinates of some Contrasts, one sample each, and whose
  /// mean is zero. `prior_degrees` is added to the degrees, and over the noise to yᵀC⁻¹y.
  void score(const Reduced& series, double prior_degrees, Scores& out) const;

 private:
  void append(const Matrix& rows, const Vector& eigenvalues);
  [[nodiscard]] std::vector<float> base_forms(const Series& series,
                                              std::span<const simd::Shortfall> shortfalls) const;

  std::vector<int> replicates_;
  Mean mean_;
  std::vector<double> levels_;
  bool truncated_;
  simd::SpectralFamilies families_;
  std::vector<Matrix> base_precisions_;
  std::vector<double> base_noises_;
  std::vector<std::vector<float>> log_determinants_;  ///< for each level, until finish()

  // The current base, whose precision is whitenerᵀ · whitener.
  Matrix whitener_;
  double base_log_determinant_ = 0;
};

}  // namespace gpcycle
