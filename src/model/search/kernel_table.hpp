#pragma once

#include <optional>

#include "model/likelihood.hpp"
#include "model/search/coordinates.hpp"
#include "simd/gaussian.hpp"
#include "simd/scratch.hpp"

namespace gpcycle {

/// Both parts' kernel matrices at a design's times, per unit of size, as cubic B-splines over
/// log θ and drift. All genes share it, since the matrices do not depend on the data.
class KernelTable {
 public:
  /// The largest error allowed in an entry, as a share of the largest entry.
  static constexpr double tolerance = 1e-4;

  /// Refines the table until probes between its nodes meet the tolerance. Gives nothing if that
  /// would take too much memory, or if the model has terms that a table does not hold.
  static std::optional<KernelTable> build(const Coordinates& coordinates, Times times);

  [[nodiscard]] simd::Patch patch(Part part, const Point& point, double size) const;

 private:
  /// Evenly spaced nodes, with one more beyond each end.
  struct Knots {
    Range range;
    int pieces;

    [[nodiscard]] double step() const { return range.width() / pieces; }
    [[nodiscard]] std::size_t nodes() const { return pieces + 3; }
    /// Returns the first of the four nodes that the position uses.
    std::size_t locate(double position, simd::SplineWeights& weights) const;
  };

  struct Surface {
    Knots lengthscale, drift;
    simd::AlignedVector<float> coefficients;  ///< drift × length scale × packed matrix
  };

  class Builder;

  std::size_t row_size_ = 0;
  std::array<Surface, 2> surfaces_{};
};

/// One series' deviance, read from a table.
class TabulatedDeviance {
 public:
  TabulatedDeviance(const KernelTable& table, const Coordinates& coordinates, const Series& series);

  /// Completes evaluations from their points, side by side in single precision.
  void evaluate_many(std::span<Evaluation> evaluations);
  /// In double precision.
  [[nodiscard]] Evaluation evaluate(const Point& point) const;

 private:
  [[nodiscard]] simd::GaussianQuery query(const Point& point) const;
  void complete(const simd::GaussianQuery& query, const simd::GaussianAnswer& answer,
                Evaluation& evaluation) const;

  const KernelTable& table_;
  const Coordinates& coordinates_;
  std::span<const double> means_;
  std::vector<double> dilution_;
  ReplicateTerm replicates_;
  std::vector<simd::GaussianQuery> queries_;
  std::vector<simd::GaussianAnswer> answers_;
};

}  // namespace gpcycle
