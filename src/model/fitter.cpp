#include "model/fitter.hpp"

#include "model/descent.hpp"
#include "model/polish.hpp"

namespace gpcycle {
namespace {

// With almost no noise the covariance is nearly singular and magnifies the table's error.
// A larger gap than this between the table and the exact deviance sends a fit to the exact path.
constexpr double trusted_gap = 0.01;

Fit search_exactly(const Coordinates& coordinates, const Series& series,
                   std::span<const Point> starts, bool prune) {
  const auto evaluate = [&](const Point& point) { return coordinates.evaluate(series, point); };
  const Descent winner =
      descend(coordinates, starts, series.samples, prune, [&](std::span<Evaluation> batch) {
        for (Evaluation& evaluation : batch) evaluation = evaluate(evaluation.point);
      });
  const Evaluation best = polish(coordinates, winner.best().point, winner.curvatures(), evaluate);
  return {coordinates.parameters(best.point), best.deviance};
}

}  // namespace

Fitter::Fitter(const Model& model, const Bounds& bounds, const Design& design,
               const FitOptions& options)
    : coordinates_(model, bounds),
      prune_(options.prune),
      screen_(coordinates_, design, options),
      table_(options.tabulate ? KernelTable::build(coordinates_, design.times) : std::nullopt) {}

Fit Fitter::fit(const Series& series) const {
  const std::vector<Point> starts = screen_.starts(series);
  if (!table_) return search_exactly(coordinates_, series, starts, prune_);

  TabulatedDeviance deviance(*table_, coordinates_, series);
  const Descent winner =
      descend(coordinates_, starts, series.samples, prune_,
              [&](std::span<Evaluation> batch) { deviance.evaluate_many(batch); });
  const Evaluation best = polish(coordinates_, winner.best().point, winner.curvatures(),
                                 [&](const Point& point) { return deviance.evaluate(point); });
  const Parameters parameters = coordinates_.parameters(best.point);
  const double exact = exact_deviance(coordinates_.model(), series, parameters);
  if (std::abs(exact - best.deviance) <= trusted_gap &&
      std::abs(exact - winner.best().deviance) <= 100 * trusted_gap) {
    return {parameters, exact};
  }
  return search_exactly(coordinates_, series, std::vector{best.point, starts.front()}, prune_);
}

Fit refine(const Model& model, const Bounds& bounds, const Series& series,
           const Parameters& start) {
  const Coordinates coordinates(model, bounds);
  return search_exactly(coordinates, series, std::vector<Point>{coordinates.point(start)}, false);
}

}  // namespace gpcycle
