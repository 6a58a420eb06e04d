#include "model/search/searches.hpp"

#include "base/sort.hpp"
#include "model/markov/deviance.hpp"

namespace gpcycle {
namespace {

constexpr int first_pass_harmonics = 7;
constexpr double coarse_steps = 36;  // in a cycle
constexpr std::size_t most_finalists = 3;
constexpr double close_race = 4;  // in deviance

EvaluateMany one_by_one(const Evaluate& evaluate) {
  return [&evaluate](std::span<Evaluation> batch) {
    for (Evaluation& evaluation : batch) evaluation = evaluate(evaluation.point);
  };
}

// The length scale of a part with no variance has no gradient, yet at another length scale the
// part might grow. These are the same point, with such a length scale at each of its bounds.
std::vector<Point> revivals(const Coordinates& coordinates, const Point& point) {
  std::vector<Point> points;
  for (const std::size_t part : {axis::periodic, axis::aperiodic}) {
    const std::size_t lengthscale = axis::periodic_lengthscale + part;
    if (point[part] > coordinates.lower()[part]) continue;
    for (const double end : {coordinates.lower()[lengthscale], coordinates.upper()[lengthscale]}) {
      if (end != point[lengthscale]) points.emplace_back(point)[lengthscale] = end;
    }
  }
  return points;
}

Fit search_with(const Coordinates& coordinates, const Evaluate& exact, int samples,
                std::span<const Point> starts, bool prune) {
  const Evaluation best =
      optimise(coordinates, starts, samples, prune, one_by_one(exact), exact).best;
  return {coordinates.parameters(best.point), best.deviance};
}

Evaluate linear_evaluator(const Coordinates& coordinates, const Series& series) {
  return
      [&coordinates, deviance = Coordinates::Deviance(LinearDeviance(coordinates.model(), series))](
          const Point& point) { return coordinates.evaluate(deviance, point); };
}

// The best ends of a race, at distinct periods, that finer times and more harmonics could reorder.
std::vector<Point> finalists(std::vector<BoundedBfgs> searches) {
  sort_by(searches, [](const BoundedBfgs& s) { return s.best().deviance; });
  std::vector<Point> points{searches.front().best().point};
  for (const BoundedBfgs& search : searches) {
    const Evaluation& end = search.best();
    if (points.size() == most_finalists ||
        end.deviance > searches.front().best().deviance + close_race)
      break;
    const auto apart = [&](const Point& other) {
      return std::abs(other[axis::drift] - end.point[axis::drift]) > 0.1;
    };
    if (std::ranges::all_of(points, apart)) points.push_back(end.point);
  }
  return points;
}

}  // namespace

Optimum optimise(const Coordinates& coordinates, std::span<const Point> starts, int samples,
                 bool prune, const EvaluateMany& rough, const Evaluate& precise) {
  BoundedBfgs winner = descend(coordinates, starts, samples, prune, rough);
  if (const auto others = revivals(coordinates, winner.best().point); !others.empty()) {
    const BoundedBfgs revived = descend(coordinates, others, samples, false, rough);
    if (revived.best().deviance < winner.best().deviance - 1e-4) winner = revived;
  }
  Evaluation best = polish(coordinates, winner.best().point, winner.curvatures(), precise);
  // A search that rounding errors stalled may lie on a ridge, which is worth following afresh.
  if (winner.stalled()) {
    const BoundedBfgs again =
        descend(coordinates, {&best.point, 1}, samples, false, one_by_one(precise));
    if (again.best().deviance < best.deviance - 1e-4) {
      best = polish(coordinates, again.best().point, again.curvatures(), precise);
    }
  }
  return {best, winner.best().deviance};
}

Fit search_exactly(const Coordinates& coordinates, const Series& series,
                   std::span<const Point> starts, bool prune) {
  return search_with(
      coordinates, [&](const Point& point) { return coordinates.evaluate(series, point); },
      series.samples, starts, prune);
}

Fit search_linearly(const Coordinates& coordinates, const Series& series,
                    std::span<const Point> starts, bool prune) {
  return search_with(coordinates, linear_evaluator(coordinates, series), series.samples, starts,
                     prune);
}

Fit search_long(const Coordinates& coordinates, const Series& series, const FitOptions& options) {
  const Bounds& bounds = coordinates.bounds();
  Model model = coordinates.model();
  model.harmonics = std::min(model.harmonics, first_pass_harmonics);
  const Coordinates coarse(model, bounds);
  const double span = series.times.back() - series.times.front();
  const double step = std::min(bounds.period.low / coarse_steps, span / 200);
  const Series bins = binned(series, step);
  const Evaluate evaluate = linear_evaluator(coarse, bins);
  const auto race = [&](const std::vector<Point>& starts) {
    return finalists(
        descend_all(coarse, starts, series.samples, options.prune, one_by_one(evaluate)));
  };
  const int count = (options.starts + 3) / 4;
  std::vector<Point> rivals = race(scanned_starts(coarse, bins, count));
  const Point first = rivals.front();
  // The aperiodic part is now known well enough to show which other periods could win.
  for (const Point& start : scanned_starts(coarse, bins, count, first)) rivals.push_back(start);
  for (const std::size_t length : {axis::periodic_lengthscale, axis::aperiodic_lengthscale}) {
    const Range range = coarse.range(length);
    rivals.emplace_back(first)[length] = first[length] < range.centre() ? range.high : range.low;
  }
  rivals = race(rivals);
  // A multiple of the period fits through its harmonics, and can hide the period from the scan.
  const Point winner = rivals[0];
  const double drift = winner[axis::drift];
  const std::size_t settled = rivals.size();
  for (int k = 2; k <= model.harmonics && k * drift <= coarse.range(axis::drift).high; ++k)
    rivals.emplace_back(winner)[axis::drift] = k * drift;
  if (rivals.size() > settled) rivals = race(rivals);
  // In a dense record the higher harmonics can fit correlated noise, at a period of their own.
  const bool dense =
      span / static_cast<double>(series.times.size()) < bounds.period.low / coarse_steps;
  if (dense && coordinates.model().harmonics > model.harmonics) {
    for (const Point& start : scanned_starts(coordinates, bins, count, rivals[0]))
      rivals.push_back(start);
  }
  return search_linearly(coordinates, series, rivals, options.prune);
}

}  // namespace gpcycle
