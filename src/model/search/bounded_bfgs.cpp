#include "model/search/bounded_bfgs.hpp"

#include <algorithm>

#include "base/cancellation.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t n = axis::count;
constexpr int most_steps = 100;
constexpr double converged_promise = 1e-5;

double dot(const Point& a, const Point& b) {
  double sum = 0;
  for (std::size_t i = 0; i < n; ++i) sum += a[i] * b[i];
  return sum;
}

Point times(const std::array<Point, n>& symmetric, const Point& vector) {
  Point product{};
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) product[j] += symmetric[i][j] * vector[i];
  }
  return product;
}

// Solves matrix · x = right in the free axes, by Gaussian elimination on the upper triangle, and
// gives 0 for the others.
Point solve(std::array<Point, n> matrix, Point right, const std::array<bool, n>& free) {
  Point inverse{};
#pragma GCC unroll 6
  for (std::size_t k = 0; k < n; ++k) {
    if (!free[k]) continue;
    inverse[k] = 1 / matrix[k][k];
#pragma GCC unroll 6
    for (std::size_t i = k + 1; i < n; ++i) {
      const double factor = matrix[k][i] * inverse[k];
      for (std::size_t j = i; j < n; ++j) matrix[i][j] -= factor * matrix[k][j];
      right[i] -= factor * right[k];
    }
  }
#pragma GCC unroll 6
  for (std::size_t step = 1; step <= n; ++step) {
    const std::size_t k = n - step;
    for (std::size_t j = k + 1; j < n; ++j) right[k] -= matrix[k][j] * right[j];
    right[k] *= inverse[k];
  }
  return right;
}

// Whether two searches are near enough to be bound for the same optimum. The length scale of a
// part that has vanished does not count.
bool merged(const Coordinates& coordinates, const Point& a, const Point& b) {
  double farthest = 4 * std::abs(a[axis::drift] - b[axis::drift]);
  for (std::size_t i = 0; i <= axis::noise; ++i)
    farthest = std::max(farthest, std::abs(a[i] - b[i]));
  if (farthest > 0.12) return false;
  const auto apart = [&](std::size_t part, std::size_t lengthscale) {
    const bool present = std::max(a[part], b[part]) > coordinates.lower()[part];
    return present && std::abs(a[lengthscale] - b[lengthscale]) > 0.15;
  };
  return !apart(axis::periodic, axis::periodic_lengthscale) &&
         !apart(axis::aperiodic, axis::aperiodic_lengthscale);
}

void drop_redundant(const Coordinates& coordinates, std::vector<BoundedBfgs>& searches, int round) {
  double lowest = HUGE_VAL;
  for (const BoundedBfgs& search : searches) lowest = std::min(lowest, search.best().deviance);
  for (BoundedBfgs& search : searches) {
    if (!search.running()) continue;
    const Evaluation& own = search.best();
    // A search has the benefit of the doubt until it has seen some curvature.
    const bool hopeless = round >= 3 && own.deviance - 10 * search.promise() > lowest + 3.0 / round;
    if (hopeless || std::ranges::any_of(searches, [&](const BoundedBfgs& other) {
          // Few are near each other, so the processor foresees that test best if it comes first.
          return merged(coordinates, own.point, other.best().point) &&
                 other.best().deviance < own.deviance;
        })) {
      search.stop();
    }
  }
}

}  // namespace

// The curvatures of the variances and the drift grow with the data.
BoundedBfgs::BoundedBfgs(const Coordinates& coordinates, const Point& start, int samples)
    : BoundedBfgs(coordinates.lower(), coordinates.upper(), start,
                  {0.15 * samples, 0.1 * samples, 0.1 * samples, 1, 1, 3.0 * samples}) {}

BoundedBfgs::BoundedBfgs(const Point& lower, const Point& upper, const Point& start,
                         const Point& curvatures)
    : lower_(&lower), upper_(&upper), trial_(start), best_{start} {
  for (std::size_t i = 0; i < n; ++i) hessian_[i][i] = curvatures[i];
}

Point BoundedBfgs::curvatures() const {
  Point diagonal{};
  for (std::size_t i = 0; i < n; ++i) diagonal[i] = hessian_[i][i];
  return diagonal;
}

void BoundedBfgs::tell(const Evaluation& evaluation) {
  const bool finite = std::isfinite(evaluation.deviance);
  if (steps_ > 0 && finite) learn_curvature(evaluation);
  if (evaluation.deviance < best_.deviance) {
    radius_ = std::min(2 * radius_, 1.0);
    best_ = evaluation;
  } else {
    double reach = 0;
    for (std::size_t i = 0; i < n; ++i) {
      reach = std::max(reach, std::abs(trial_[i] - best_.point[i]));
    }
    radius_ = reach / 3;
  }
  running_ = ++steps_ < most_steps && radius_ > 1e-5;
  if (running_) propose();
}

// BFGS, with Powell's damping to keep the matrix positive definite where the deviance is concave.
// For a step s that changes the gradient by y, H gains yyᵀ/sᵀy − (Hs)(Hs)ᵀ/sᵀHs. First y is mixed
// with Hs, if need be, until sᵀy = 0.2 sᵀHs.
void BoundedBfgs::learn_curvature(const Evaluation& evaluation) {
  Point step{};
  Point change{};
  for (std::size_t i = 0; i < n; ++i) {
    step[i] = evaluation.point[i] - best_.point[i];
    change[i] = step[i] == 0 ? 0 : evaluation.gradient[i] - best_.gradient[i];
  }
  const Point expected = times(hessian_, step);
  const double assumed = dot(step, expected);
  double seen = dot(step, change);
  if (!(assumed > 1e-14) || !std::isfinite(seen)) return;
  if (seen < 0.2 * assumed) {
    const double trust = 0.8 * assumed / (assumed - seen);
    for (std::size_t i = 0; i < n; ++i) change[i] = trust * change[i] + (1 - trust) * expected[i];
    seen = 0.2 * assumed;
  }
  for (std::size_t i = 0; i < n; ++i) {
    const double gain = change[i] / seen;
    const double loss = expected[i] / assumed;
    for (std::size_t j = 0; j < n; ++j) hessian_[i][j] += gain * change[j] - loss * expected[j];
  }
}

// Follows the Newton step until it meets a bound, holds that axis there, and carries on. A share t
// of the step −H⁻¹g lowers the quadratic model by t(1 − t/2) gᵀH⁻¹g, and leaves the gradient (1 −
// t)g.
void BoundedBfgs::propose() {
  const Point& lower = *lower_;
  const Point& upper = *upper_;
  Point slope = best_.gradient;
  trial_ = best_.point;
  std::array<bool, n> free{};
  for (std::size_t i = 0; i < n; ++i) {
    free[i] = (trial_[i] > lower[i] || slope[i] < 0) && (trial_[i] < upper[i] || slope[i] > 0);
  }
  promise_ = 0;
  for (std::size_t blocked = 0; blocked < n;) {
    const Point uphill = solve(hessian_, slope, free);
    double length = 1;
    blocked = n;
    for (std::size_t i = 0; i < n; ++i) {
      const double room = trial_[i] - (uphill[i] > 0 ? lower[i] : upper[i]);
      if (std::abs(room) < length * std::abs(uphill[i])) {
        length = room / uphill[i];
        blocked = i;
      }
    }
    promise_ += dot(slope, uphill) * length * (1 - length / 2);
    for (std::size_t i = 0; i < n; ++i) {
      trial_[i] = std::clamp(trial_[i] - length * uphill[i], lower[i], upper[i]);
      slope[i] *= 1 - length;
    }
    if (blocked == n) break;
    trial_[blocked] = uphill[blocked] > 0 ? lower[blocked] : upper[blocked];
    free[blocked] = false;
  }

  double reach = 0;
  for (std::size_t i = 0; i < n; ++i) reach = std::max(reach, std::abs(trial_[i] - best_.point[i]));
  if (reach > radius_) {
    for (std::size_t i = 0; i < n; ++i) {
      trial_[i] = best_.point[i] + (trial_[i] - best_.point[i]) * (radius_ / reach);
    }
  }
  running_ = promise_ > converged_promise;
}

std::vector<BoundedBfgs> descend_all(const Coordinates& coordinates, std::span<const Point> starts,
                                     int samples, bool prune, const EvaluateMany& evaluate) {
  std::vector<BoundedBfgs> searches;
  searches.reserve(starts.size());
  for (const Point& start : starts) searches.emplace_back(coordinates, start, samples);
  std::vector<Evaluation> batch;
  batch.reserve(starts.size());
  for (int round = 1;; ++round) {
    stop_if_cancelled();
    batch.clear();
    for (const BoundedBfgs& search : searches) {
      if (search.running()) batch.push_back({search.trial()});
    }
    if (batch.empty()) break;
    evaluate(batch);
    auto next = batch.begin();
    for (BoundedBfgs& search : searches) {
      if (search.running()) search.tell(*next++);
    }
    if (prune) drop_redundant(coordinates, searches, round);
  }
  return searches;
}

BoundedBfgs descend(const Coordinates& coordinates, std::span<const Point> starts, int samples,
                    bool prune, const EvaluateMany& evaluate) {
  const std::vector<BoundedBfgs> searches =
      descend_all(coordinates, starts, samples, prune, evaluate);
  return *std::ranges::min_element(searches, {},
                                   [](const BoundedBfgs& s) { return s.best().deviance; });
}

}  // namespace gpcycle
