#include "model/search/bounded_bfgs.hpp"

#include <algorithm>
#include <vector>

#include "base/minimise.hpp"

namespace gpcycle {
namespace {

constexpr int most_evaluations = 60;
constexpr double deviance_tolerance = 1e-5;

// The deviance over the axes that are not fixed, each shifted to the start and stretched to a
// curvature of about 1: x = (point − start) · √curvature.
struct Problem {
  const Coordinates& coordinates;
  const std::function<Evaluation(const Point&)>& evaluate;
  Point start;
  std::vector<std::size_t> axes{};
  Point stretch{}, lower{}, upper{};
  Evaluation best{};

  double operator()(const double* x, double* gradient) {
    Point point = start;
    for (std::size_t i = 0; i < axes.size(); ++i) {
      const Range range = coordinates.range(axes[i]);
      const double inside = std::clamp(start[axes[i]] + x[i] / stretch[i], range.low, range.high);
      point[axes[i]] = x[i] <= lower[i] ? range.low : x[i] >= upper[i] ? range.high : inside;
    }
    const Evaluation evaluation = evaluate(point);
    const bool finite = std::isfinite(evaluation.deviance);
    if (evaluation.deviance < best.deviance) best = evaluation;
    for (std::size_t i = 0; gradient != nullptr && i < axes.size(); ++i) {
      gradient[i] = finite ? evaluation.gradient[axes[i]] / stretch[i] : 0;
    }
    return finite ? evaluation.deviance : 1e10;
  }
};

}  // namespace

Evaluation polish(const Coordinates& coordinates, const Point& start, const Point& curvatures,
                  const std::function<Evaluation(const Point&)>& evaluate) {
  Problem problem{coordinates, evaluate, start};
  problem.best.point = start;
  for (std::size_t axis = 0; axis < axis::count; ++axis) {
    const Range range = coordinates.range(axis);
    if (range.width() == 0) continue;
    const std::size_t i = problem.axes.size();
    problem.axes.push_back(axis);
    problem.stretch[i] = curvatures[axis] > 0.01 ? std::sqrt(curvatures[axis]) : 0.1;
    problem.lower[i] = std::min(0.0, (range.low - start[axis]) * problem.stretch[i]);
    problem.upper[i] = std::max(0.0, (range.high - start[axis]) * problem.stretch[i]);
  }

  const std::size_t size = problem.axes.size();
  minimise({std::ref(problem), std::span(problem.lower).first(size),
            std::span(problem.upper).first(size), deviance_tolerance, most_evaluations});
  return problem.best;
}

}  // namespace gpcycle
