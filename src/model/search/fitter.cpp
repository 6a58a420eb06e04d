#include "model/fitter.hpp"

#include <algorithm>
#include <functional>

#include "kernel/checks.hpp"
#include "model/core/covariance.hpp"
#include "model/core/long_record.hpp"
#include "model/core/validity.hpp"
#include "model/markov/deviance.hpp"
#include "model/search/bounded_bfgs.hpp"
#include "model/search/kernel_table.hpp"
#include "model/search/start_selector.hpp"

namespace gpcycle {
namespace {

// With almost no noise the covariance is nearly singular and magnifies the table's error.
// A larger gap than this between the table and the exact deviance sends a fit to the exact path.
constexpr double trusted_gap = 0.01;

constexpr int first_pass_harmonics = 7;
constexpr double coarse_steps = 36;  // in a cycle
constexpr std::size_t most_finalists = 3;
constexpr double close_race = 4;  // in deviance

// Many times resolve far smaller variances. Along axes that are linear at that scale the deviance
// is so steep that one overshoot leaves a search with a curvature that stops it.
Bounds for_many_times(Bounds bounds) {
  bounds.small_variance = std::min(bounds.small_variance, 0.003);
  return bounds;
}

using Evaluate = std::function<Evaluation(const Point&)>;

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

struct Optimum {
  Evaluation best;
  double rough_deviance;  // at the end of the searches, as `rough` saw it
};

// Searches with `rough`, and finishes the winner with NLopt and `precise`.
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

Fit search_with(const Coordinates& coordinates, const Evaluate& exact, int samples,
                std::span<const Point> starts, bool prune) {
  const Evaluation best =
      optimise(coordinates, starts, samples, prune, one_by_one(exact), exact).best;
  return {coordinates.parameters(best.point), best.deviance};
}

Fit search_exactly(const Coordinates& coordinates, const Series& series,
                   std::span<const Point> starts, bool prune) {
  return search_with(
      coordinates, [&](const Point& point) { return coordinates.evaluate(series, point); },
      series.samples, starts, prune);
}

Evaluate linear_evaluator(const Coordinates& coordinates, const Series& series) {
  return
      [&coordinates, deviance = Coordinates::Deviance(LinearDeviance(coordinates.model(), series))](
          const Point& point) { return coordinates.evaluate(deviance, point); };
}

// The best ends of a race, at distinct periods, that finer times and more harmonics could reorder.
std::vector<Point> finalists(std::vector<BoundedBfgs> searches) {
  std::ranges::stable_sort(searches, {}, [](const BoundedBfgs& s) { return s.best().deviance; });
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

// The starts race on a coarse copy of the problem, with fewer times and harmonics.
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
  const double drift = rivals[0][axis::drift];
  const std::size_t settled = rivals.size();
  for (int k = 2; k <= model.harmonics && k * drift <= coarse.range(axis::drift).high; ++k)
    rivals.emplace_back(Point(rivals[0]))[axis::drift] = k * drift;
  if (rivals.size() > settled) rivals = race(rivals);
  // In a dense record the higher harmonics can fit correlated noise, at a period of their own.
  const bool dense =
      span / static_cast<double>(series.times.size()) < bounds.period.low / coarse_steps;
  if (dense && coordinates.model().harmonics > model.harmonics) {
    for (const Point& start : scanned_starts(coordinates, bins, count, rivals[0]))
      rivals.push_back(start);
  }
  return search_with(coordinates, linear_evaluator(coordinates, series), series.samples, rivals,
                     options.prune);
}

}  // namespace

struct Fitter::Shared {
  Coordinates coordinates;
  Design design;
  FitOptions options;
  std::optional<StartSelector> selector{};  // none for a long record
  std::optional<KernelTable> table{};
};

Fitter::Fitter(const Model& model, const Bounds& bounds, const Design& design,
               const FitOptions& options) {
  require_valid(design);
  require_process(model, bounds, design.times);
  require(options.starts >= 1, "there must be at least one start");
  const bool linear = options.tabulate && is_long_record(design, bounds.period);
  const auto shared = std::make_shared<Shared>(
      Shared{{model, linear ? for_many_times(bounds) : bounds}, design, options});
  shared_ = shared;
  if (linear) return;
  shared->selector.emplace(shared->coordinates, design, options);
  if (options.tabulate) shared->table = KernelTable::build(shared->coordinates, design.times);
}

bool Fitter::tabulated() const { return shared_->table.has_value(); }

Fit Fitter::fit(const Series& series) const {
  const auto& [coordinates, design, options, selector, table] = *shared_;
  const bool prune = options.prune;
  require_observed(series);
  require(series.times == design.times &&
              std::ranges::equal(series.counts, design.replicates, std::less_equal()),
          "the series must be of the fitter's design: the same times, and no more samples at any");
  if (!selector) return search_long(coordinates, series, options);
  const std::vector<Point> starts = selector->starts(series);
  if (!table) return search_exactly(coordinates, series, starts, prune);

  TabulatedDeviance deviance(*table, coordinates, series);
  const auto [best, rough_deviance] = optimise(
      coordinates, starts, series.samples, prune,
      [&](std::span<Evaluation> batch) { deviance.evaluate_many(batch); },
      [&](const Point& point) { return deviance.evaluate(point); });
  const Parameters parameters = coordinates.parameters(best.point);
  const double exact = trial_deviance(coordinates.model(), series, parameters);
  if (std::abs(exact - best.deviance) <= trusted_gap &&
      std::abs(exact - rough_deviance) <= 100 * trusted_gap) {
    return {parameters, exact};
  }
  return search_exactly(coordinates, series, std::vector{best.point, starts.front()}, prune);
}

Fit refine(const Model& model, const Bounds& bounds, const Series& series,
           const Parameters& start) {
  require_observed(series);
  require_process(model, bounds, series.without_gaps().times);
  require_valid(start);
  // A part that starts without variance need not have been given a length scale.
  Parameters from = start;
  if (!finite_positive(from.lengthscale_periodic)) {
    from.lengthscale_periodic = bounds.lengthscale_periodic.low;
  }
  if (!finite_positive(from.lengthscale_aperiodic)) {
    from.lengthscale_aperiodic = bounds.lengthscale_aperiodic.low;
  }
  const bool few_times = series.times.size() <= 100;
  const Coordinates coordinates(model, few_times ? bounds : for_many_times(bounds));
  const Point point = coordinates.point(from);
  if (few_times) return search_exactly(coordinates, series, {&point, 1}, false);
  return search_with(coordinates, linear_evaluator(coordinates, series), series.samples,
                     {&point, 1}, false);
}

}  // namespace gpcycle
