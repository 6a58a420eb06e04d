#include "model/search/start_selector.hpp"

#include <algorithm>

#include "base/cancellation.hpp"
#include "base/sort.hpp"
#include "base/units.hpp"
#include "model/markov/waves.hpp"

namespace gpcycle {
namespace {

// From one period of the scan to the next, in radians over the record: of the fundamental at most,
// and of the highest harmonic.
constexpr double widest_step = 0.35;
constexpr double widest_harmonic_step = 2.5;
constexpr double head_start = 5;

// An approximate deviance, which takes the harmonics for orthogonal and the aperiodic part for a
// plain Matérn process. Sizes are relative to the noise, whose variance is then maximised out.
class PeriodScan {
 public:
  PeriodScan(const Coordinates& coordinates, const Series& series,
             const std::optional<Point>& known)
      : coordinates_(coordinates), series_(series), sampling_(series.times, series.counts) {
    if (known) {
      const auto sizes = coordinates.sizes(*known);
      add_background(sizes[axis::aperiodic] / sizes[axis::noise],
                     std::exp((*known)[axis::aperiodic_lengthscale]));
      return;
    }
    const Range lengths = coordinates.bounds().lengthscale_aperiodic;
    add_background(0, lengths.low);
    if (coordinates.bounds().parts == Parts::periodic_only) return;
    const int count = lengths.width() == 0 ? 1 : lengths.high > 30 * lengths.low ? 4 : 2;
    for (const double log_length :
         even_grid(coordinates.range(axis::aperiodic_lengthscale), count)) {
      for (const double size : {0.03, 3.0}) add_background(size, std::exp(log_length));
    }
  }

  // For each background, the best size and length scale of the periodic part.
  [[nodiscard]] std::vector<Evaluation> at(double drift) const {
    stop_if_cancelled();
    const Model& model = coordinates_.model();
    const Index q = model.harmonics;
    const double period = coordinates_.period_at(drift);
    Matrix columns = wave_columns(model, period, series_.times);
    columns.col(2 * q) = as_vector(series_.means);
    const Range lengths = coordinates_.range(axis::periodic_lengthscale);
    const std::array shapes{shape_of(lengths.low, period), shape_of(lengths.high, period)};
    std::vector<Evaluation> best(backgrounds_.size());
    for (std::size_t b = 0; b < best.size(); ++b) {
      const Background& background = backgrounds_[b];
      const Matrix whitened = background.filter.whiten(columns);
      const Matrix products = cross(whitened.middleCols(2 * q, 1), whitened);
      Eigen::RowVectorXd squares = Eigen::RowVectorXd::Zero(whitened.cols());
      for (const auto& row : whitened.rowwise()) squares += row.cwiseAbs2();
      for (const Shape& shape : shapes) {
        for (const double size : {0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 5.0, 30.0, 300.0}) {
          double form = squares[2 * q];
          double determinant = 1;
          for (Index j = 0; j < 2 * q; ++j) {
            const double variance = size * shape.variances[j % q];
            determinant *= 1 + variance * squares[j];
            form -= variance * products(0, j) * products(0, j) / (1 + variance * squares[j]);
          }
          // Harmonics that overlap are counted twice, and could seem to explain more than all.
          form = std::max(form, 0.02 * squares[2 * q]) + series_.within_squares;
          const Range allowed = coordinates_.bounds().noise_variance;
          const double noise =
              std::clamp(form / series_.samples, std::max(allowed.low, 1e-12), allowed.high);
          const double deviance = background.filter.log_determinant() + std::log(determinant) +
                                  series_.samples * std::log(noise) + form / noise;
          if (!(deviance < best[b].deviance)) continue;
          best[b] = {{size * noise, background.size * noise, noise, shape.log_lengthscale,
                      background.log_lengthscale, drift},
                     deviance};
        }
      }
      const Point found = best[b].point;
      best[b].point = coordinates_.with_sizes(
          found, {found[axis::periodic], found[axis::aperiodic], found[axis::noise]});
    }
    return best;
  }

 private:
  struct Background {
    double size, log_lengthscale;
    Filter filter;
  };
  // The variance of each harmonic in a periodic part of size 1.
  struct Shape {
    double log_lengthscale;
    Vector variances;
  };

  void add_background(double size, double lengthscale) {
    const MarkovProcess process{{coordinates_.model().aperiodic, lengthscale},
                                size / coordinates_.unit_size(Part::aperiodic, lengthscale)};
    backgrounds_.push_back({size, std::log(lengthscale), Filter(sampling_, process)});
  }

  [[nodiscard]] Shape shape_of(double log_lengthscale, double period) const {
    const Model& model = coordinates_.model();
    const double rate =
        Matern{model.periodic, std::exp(log_lengthscale)}.decay_rate() * period / two_pi;
    const Eigen::ArrayXd harmonics = Eigen::ArrayXd::LinSpaced(model.harmonics, 1, model.harmonics);
    return {log_lengthscale,
            ((rate * rate + 1) / (rate * rate + harmonics.square())).pow(order(model.periodic))};
  }

  const Coordinates& coordinates_;
  const Series& series_;
  Sampling sampling_;
  std::vector<Background> backgrounds_;
};

}  // namespace

Series binned(const Series& series, double step) {
  Series bins = series;
  bins.times = bins.means = {};
  bins.counts = {};
  double start = -HUGE_VAL;
  for (std::size_t i = 0; i < series.times.size(); ++i) {
    const int count = series.counts[i];
    if (count == 0) continue;
    if (series.times[i] >= start + step) {
      bins.times.push_back(start = series.times[i]);
      bins.means.push_back(series.means[i]);
      bins.counts.push_back(count);
      continue;
    }
    const double share = static_cast<double>(count) / (bins.counts.back() += count);
    const double deviation = series.means[i] - bins.means.back();
    bins.times.back() += share * (series.times[i] - bins.times.back());
    bins.means.back() += share * deviation;
    bins.within_squares += count * (1 - share) * deviation * deviation;
  }
  return bins;
}

std::vector<Point> scanned_starts(const Coordinates& coordinates, const Series& series, int count,
                                  const std::optional<Point>& known) {
  const Range drift = coordinates.range(axis::drift);
  // The data tell periods apart by their drift over the record, however wide the domain is.
  const double covered =
      (series.times.back() - series.times.front()) / coordinates.model().domain.width();
  const double drift_step =
      std::min(widest_step, widest_harmonic_step / coordinates.model().harmonics);
  const auto drifts =
      even_grid(drift, 1 + static_cast<int>(std::ceil(covered * drift.width() / drift_step)));
  const PeriodScan scan(coordinates, series, known);
  std::vector<std::vector<Evaluation>> by_drift;
  by_drift.reserve(drifts.size());
  for (const double each : drifts) by_drift.push_back(scan.at(each));

  // Each background's best dip is preferred, since the scan compares backgrounds only roughly.
  std::vector<Evaluation> dips;
  for (std::size_t b = 0; b < by_drift.front().size(); ++b) {
    const auto first = std::ssize(dips);
    for (std::size_t i = 0; i < drifts.size(); ++i) {
      const double own = by_drift[i][b].deviance;
      const bool below_last = i == 0 || own < by_drift[i - 1][b].deviance;
      if (below_last && (i + 1 == drifts.size() || own <= by_drift[i + 1][b].deviance))
        dips.push_back(by_drift[i][b]);
    }
    if (first == std::ssize(dips)) continue;
    std::ranges::min_element(dips.begin() + first, dips.end(), {}, &Evaluation::deviance)
        ->deviance -= head_start;
  }
  sort_by(dips, &Evaluation::deviance);
  if (dips.empty()) dips.push_back({coordinates.lower()});
  std::vector<Point> starts(std::min<std::size_t>(count, dips.size()));
  std::transform(dips.begin(), dips.begin() + std::ssize(starts), starts.begin(),
                 [](const Evaluation& dip) { return dip.point; });
  return starts;
}

}  // namespace gpcycle
