#include "model/search/polish.hpp"

#include <nlopt.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <vector>

namespace gpcycle {
namespace {

constexpr int most_evaluations = 60;
constexpr double deviance_tolerance = 1e-5;

// The deviance over the axes that are not fixed, each shifted to the start and stretched to a
// curvature of about 1.
struct Problem {
  const Coordinates& coordinates;
  const std::function<Evaluation(const Point&)>& evaluate;
  Point start;
  std::vector<std::size_t> axes{};
  Point stretch{}, lower{}, upper{};
  Evaluation best{};
  std::exception_ptr failure{};
  nlopt_opt optimiser = nullptr;

  double operator()(const double* x, double* gradient) {
    Point point = start;
    for (std::size_t i = 0; i < axes.size(); ++i) {
      const Range range = coordinates.range(axes[i]);
      const double inside = std::clamp(start[axes[i]] + x[i] / stretch[i], range.low, range.high);
      point[axes[i]] = x[i] <= lower[i] ? range.low : x[i] >= upper[i] ? range.high : inside;
    }
    const Evaluation evaluation = evaluate(point);
    const bool finite = std::isfinite(evaluation.deviance);
    // NLopt may report failure from a good point, so the best one is kept here.
    if (evaluation.deviance < best.deviance) best = evaluation;
    for (std::size_t i = 0; gradient != nullptr && i < axes.size(); ++i) {
      gradient[i] = finite ? evaluation.gradient[axes[i]] / stretch[i] : 0;
    }
    return finite ? evaluation.deviance : 1e10;
  }
};

double objective(unsigned /*size*/, const double* x, double* gradient, void* data) {
  Problem& problem = *static_cast<Problem*>(data);
  try {
    return problem(x, gradient);
  } catch (...) {  // an exception must not cross NLopt's C frames
    problem.failure = std::current_exception();
    nlopt_force_stop(problem.optimiser);
    return HUGE_VAL;
  }
}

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

  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> owner(
      nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(problem.axes.size())), nlopt_destroy);
  if (!owner) throw std::bad_alloc();
  problem.optimiser = owner.get();
  nlopt_set_min_objective(owner.get(), objective, &problem);
  nlopt_set_lower_bounds(owner.get(), problem.lower.data());
  nlopt_set_upper_bounds(owner.get(), problem.upper.data());
  nlopt_set_vector_storage(owner.get(), 10);  // or it allocates over 20 MB on each call
  nlopt_set_ftol_abs(owner.get(), deviance_tolerance);
  nlopt_set_maxeval(owner.get(), most_evaluations);
  Point x{};
  double deviance = 0;
  nlopt_optimize(owner.get(), x.data(), &deviance);
  if (problem.failure) std::rethrow_exception(problem.failure);
  return problem.best;
}

}  // namespace gpcycle
