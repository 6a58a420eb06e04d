#pragma once

#include <functional>
#include <vector>

#include "model/search/coordinates.hpp"

namespace gpcycle {

/// A bounded quasi-Newton search that is told its evaluations instead of calling for them.
/// Several can therefore advance in step, with their points evaluated side by side.
class BoundedBfgs {
 public:
  BoundedBfgs(const Coordinates& coordinates, const Point& start, int samples);
  /// In any box, which must outlive it, and from a guess at the second derivatives.
  BoundedBfgs(const Point& lower, const Point& upper, const Point& start, const Point& curvatures);

  [[nodiscard]] bool running() const { return running_; }
  void stop() { running_ = false; }

  /// The point to evaluate next.
  [[nodiscard]] const Point& trial() const { return trial_; }
  void tell(const Evaluation& evaluation);

  [[nodiscard]] const Evaluation& best() const { return best_; }
  /// The fall in deviance that the next step is expected to bring.
  [[nodiscard]] double promise() const { return promise_; }
  [[nodiscard]] Point curvatures() const;
  /// Whether it ended with some way still to go.
  [[nodiscard]] bool stalled() const { return promise_ > 1e-3; }

 private:
  void learn_curvature(const Evaluation& evaluation);
  void propose();

  const Point *lower_, *upper_;
  Point trial_;
  Evaluation best_;
  std::array<Point, axis::count> hessian_{};
  double radius_ = 1;
  double promise_ = HUGE_VAL;
  int steps_ = 0;
  bool running_ = true;
};

/// Completes evaluations from their points.
using EvaluateMany = std::function<void(std::span<Evaluation>)>;

/// Runs a search from each start, all in step.
std::vector<BoundedBfgs> descend_all(const Coordinates& coordinates, std::span<const Point> starts,
                                     int samples, bool prune, const EvaluateMany& evaluate);
/// The one of those that got lowest.
BoundedBfgs descend(const Coordinates& coordinates, std::span<const Point> starts, int samples,
                    bool prune, const EvaluateMany& evaluate);

/// Finishes a fit with NLopt and returns the best point that it saw. `curvatures`, the
/// rough second derivatives along the axes, set the scale of its first step.
Evaluation polish(const Coordinates& coordinates, const Point& start, const Point& curvatures,
                  const std::function<Evaluation(const Point&)>& evaluate);

}  // namespace gpcycle
