#pragma once

#include <array>
#include <functional>

#include "model/core/covariance.hpp"

namespace gpcycle {

/// The axes along which the optimisers move, scaled so that a step of 1 is large along each.
namespace axis {
enum : std::size_t {
  periodic,               ///< log(size of the periodic part + a small variance)
  aperiodic,              ///< likewise
  noise,                  ///< likewise
  periodic_lengthscale,   ///< log θ_p
  aperiodic_lengthscale,  ///< log θ_a
  drift,                  ///< the radians that a cycle advances over the domain
  count
};
}  // namespace axis

using Point = std::array<double, axis::count>;

/// A point, the deviance there, and its gradient along the axes.
struct Evaluation {
  Point point{};
  double deviance = HUGE_VAL;
  Point gradient{};
};

/// Maps points to parameters. A part's σ² is a poor axis: k_p shrinks like θ⁻³, so σ_p² and θ_p
/// would form a long ridge. Its size, σ² times the kernel's typical variance, is used instead.
class Coordinates {
 public:
  Coordinates(const Model& model, const Bounds& bounds);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Bounds& bounds() const { return bounds_; }
  [[nodiscard]] const Point& lower() const { return lower_; }
  [[nodiscard]] const Point& upper() const { return upper_; }
  [[nodiscard]] Range range(std::size_t axis) const { return {lower_[axis], upper_[axis]}; }

  /// The two parts' sizes and the noise variance.
  [[nodiscard]] std::array<double, 3> sizes(const Point& point) const;
  /// The nearest point within bounds to these sizes and to the other axes of `point`.
  [[nodiscard]] Point with_sizes(Point point, const std::array<double, 3>& sizes) const;

  [[nodiscard]] double period_at(double drift) const;
  /// A part's size divided by its σ².
  [[nodiscard]] double unit_size(Part part, double lengthscale) const;

  [[nodiscard]] Parameters parameters(const Point& point) const;
  [[nodiscard]] Point point(const Parameters& parameters) const;

  /// Gives the deviance, and fills its gradient as exact_deviance() does.
  using Deviance = std::function<double(const Parameters&, Parameters*)>;
  [[nodiscard]] Evaluation evaluate(const Deviance& deviance, const Point& point) const;
  /// By dense algebra.
  [[nodiscard]] Evaluation evaluate(const Series& series, const Point& point) const;

 private:
  [[nodiscard]] bool bounded_variance() const;
  [[nodiscard]] double unit_size_slope(Part part, double lengthscale) const;

  Model model_;
  Bounds bounds_;
  Point lower_{}, upper_{};
};

}  // namespace gpcycle
