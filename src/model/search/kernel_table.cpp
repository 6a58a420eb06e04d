#include "model/search/kernel_table.hpp"

#include <algorithm>

#include "base/cancellation.hpp"

namespace gpcycle {
namespace {

constexpr std::size_t largest_surface_bytes = std::size_t{96} << 20U;

using Row = Eigen::VectorXd;

// B-spline coefficients from node values, f − δ²f/6 + δ⁴f/36: as accurate as interpolation, but
// local. `at(i)` is the value i nodes away.
template <typename At>
Row spline_coefficient(At at) {
  return (54 * at(0) - 10 * (at(-1) + at(1)) + at(-2) + at(2)) / 36;
}

}  // namespace

// At a share t of the way along a piece, with s = 1 − t, the four cubic B-splines are s³/6,
// 2/3 − t²(1 − t/2), 2/3 − s²(1 − s/2) and t³/6.
std::size_t KernelTable::Knots::locate(double position, simd::SplineWeights& weights) const {
  const double density = range.width() > 0 ? pieces / range.width() : 0;
  const double scaled = (position - range.low) * density;
  const int piece = std::clamp(static_cast<int>(scaled), 0, pieces - 1);
  const double t = scaled - piece;
  const double s = 1 - t;
  constexpr double sixth = 1.0 / 6;
  weights.value = {s * s * s * sixth, 4 * sixth - t * t * (1 - t / 2),
                   4 * sixth - s * s * (1 - s / 2), t * t * t * sixth};
  weights.slope = {-s * s / 2 * density, t * (1.5 * t - 2) * density, s * (2 - 1.5 * s) * density,
                   t * t / 2 * density};
  return piece;
}

// Tabulates one part.
class KernelTable::Builder {
 public:
  Builder(const Coordinates& coordinates, Times times, Part part)
      : coordinates_(coordinates),
        times_(times),
        part_(part),
        size_(simd::padded(simd::triangle(times.size()))) {}

  [[nodiscard]] std::optional<Surface> build() const {
    const Range lengthscale = coordinates_.range(
        part_ == Part::periodic ? axis::periodic_lengthscale : axis::aperiodic_lengthscale);
    const Range drift = coordinates_.range(axis::drift);
    // Nodes reach three steps, of at most 1/8, below the least drift, and must have a period there.
    if (drift.low < 0.5 || drift.width() > largest_surface_bytes) return std::nullopt;
    Surface surface{{lengthscale, 2 + static_cast<int>(lengthscale.width())},
                    {drift, 1 + static_cast<int>(8 * drift.width())},
                    {}};
    const auto fits = [&] {
      return surface.lengthscale.nodes() * surface.drift.nodes() * size_ * sizeof(float) <=
             largest_surface_bytes;
    };
    const auto refine = [&](Knots& knots, auto row_at) {
      while (fits() && largest_error(knots, row_at) > tolerance / 2) {
        knots.pieces += 1 + knots.pieces / 4;
      }
    };
    for (const double other : {drift.low, drift.high}) {
      refine(surface.lengthscale, [&](double position) { return exact(position, other); });
    }
    for (const double other : {lengthscale.low, lengthscale.high}) {
      refine(surface.drift, [&](double position) { return exact(other, position); });
    }
    if (!fits()) return std::nullopt;
    fill(surface);
    return surface;
  }

 private:
  // The kernel per unit of size, as a packed lower triangle.
  [[nodiscard]] Row exact(double log_lengthscale, double drift) const {
    stop_if_cancelled();
    const double lengthscale = std::exp(log_lengthscale);
    const Matrix kernel = part_kernel(
        split_of(coordinates_.model(), part_, lengthscale, coordinates_.period_at(drift)), part_,
        times_);
    Row packed = Row::Zero(static_cast<Index>(size_));
    for (Index i = 0, at = 0; i < kernel.rows(); at += ++i) {
      packed.segment(at, i + 1) = kernel.row(i).head(i + 1);
    }
    return packed / coordinates_.unit_size(part_, lengthscale);
  }

  // The error of the spline along one axis, in the middle of a spread of its pieces.
  template <typename RowAt>
  static double largest_error(const Knots& knots, RowAt row_at) {
    double largest = 0;
    const int probes = std::min(knots.pieces, 7);
    for (int probe = 0; probe < probes; ++probe) {
      const int piece = probe * (knots.pieces - 1) / std::max(probes - 1, 1);
      const double start = knots.range.low + piece * knots.step();
      std::vector<Row> nodes;
      for (int i = -3; i <= 4; ++i) nodes.push_back(row_at(start + i * knots.step()));
      simd::SplineWeights weights{};
      knots.locate(start + knots.step() / 2, weights);
      Row error = row_at(start + knots.step() / 2);
      const double scale = error.cwiseAbs().maxCoeff();
      for (int i = 0; i < 4; ++i) {
        error -= weights.value[i] * spline_coefficient([&](int j) { return nodes[2 + i + j]; });
      }
      const double relative = error.cwiseAbs().maxCoeff() / scale;
      largest = std::isfinite(relative) ? std::max(largest, relative) : HUGE_VAL;
    }
    return largest;
  }

  // The coefficients along the length scale at one drift node, end to end.
  [[nodiscard]] Row line(const Surface& surface, int drift_node) const {
    const Knots& knots = surface.lengthscale;
    const double drift = surface.drift.range.low + drift_node * surface.drift.step();
    std::vector<Row> nodes;
    for (int i = -3; i <= knots.pieces + 3; ++i) {
      nodes.push_back(exact(knots.range.low + i * knots.step(), drift));
    }
    const auto size = static_cast<Index>(size_);
    Row result(static_cast<Index>(knots.nodes()) * size);
    for (Index i = 0; i * size < result.size(); ++i) {
      result.segment(i * size, size) =
          spline_coefficient([&](int j) -> const Row& { return nodes[2 + i + j]; });
    }
    return result;
  }

  // The spline is a tensor product, so five neighbouring lines give one line of coefficients.
  void fill(Surface& surface) const {
    surface.coefficients.reserve(surface.drift.nodes() * surface.lengthscale.nodes() * size_);
    std::array<Row, 5> window;
    for (int node = -3; node <= surface.drift.pieces + 3; ++node) {
      std::rotate(window.begin(), window.begin() + 1, window.end());
      window.back() = line(surface, node);
      if (node < 1) continue;
      const Row row = spline_coefficient([&](int j) -> const Row& { return window[2 + j]; });
      // Entries too small to matter would be slow denormal numbers in single precision.
      for (const double entry : row) {
        surface.coefficients.push_back(std::abs(entry) < 1e-12 ? 0 : static_cast<float>(entry));
      }
    }
  }

  const Coordinates& coordinates_;
  Times times_;
  Part part_;
  std::size_t size_;
};

std::optional<KernelTable> KernelTable::build(const Coordinates& coordinates, Times times) {
  const Model& model = coordinates.model();
  if (coordinates.bounds().parts == Parts::shared || model.constant_variance > 0 ||
      model.slope_variance > 0) {
    return std::nullopt;
  }
  KernelTable table;
  table.row_size_ = simd::padded(simd::triangle(times.size()));
  for (const Part part : {Part::periodic, Part::aperiodic}) {
    auto surface = Builder(coordinates, times, part).build();
    if (!surface) return std::nullopt;
    table.surfaces_[static_cast<std::size_t>(part)] = std::move(*surface);
  }
  return table;
}

simd::Patch KernelTable::patch(Part part, const Point& point, double size) const {
  const auto index = static_cast<std::size_t>(part);
  const Surface& surface = surfaces_[index];
  simd::Patch patch{};
  patch.variance = size;
  patch.frequency_stride = surface.lengthscale.nodes() * row_size_;
  const std::size_t along =
      surface.lengthscale.locate(point[axis::periodic_lengthscale + index], patch.lengthscale);
  const std::size_t across = surface.drift.locate(point[axis::drift], patch.frequency);
  patch.corner = &surface.coefficients[across * patch.frequency_stride + along * row_size_];
  return patch;
}

TabulatedDeviance::TabulatedDeviance(const KernelTable& table, const Coordinates& coordinates,
                                     const Series& series)
    : table_(table), coordinates_(coordinates), means_(series.means), replicates_(series) {
  dilution_.reserve(series.counts.size());
  for (const int count : series.counts) dilution_.push_back(count > 0 ? 1.0 / count : 0);
}

simd::GaussianQuery TabulatedDeviance::query(const Point& point) const {
  const auto sizes = coordinates_.sizes(point);
  return {{table_.patch(Part::periodic, point, sizes[axis::periodic]),
           table_.patch(Part::aperiodic, point, sizes[axis::aperiodic])},
          sizes[axis::noise]};
}

// An axis is log(size + shift), so a derivative by the size is multiplied by size + shift.
void TabulatedDeviance::complete(const simd::GaussianQuery& query,
                                 const simd::GaussianAnswer& answer, Evaluation& evaluation) const {
  const double shift = coordinates_.bounds().small_variance;
  evaluation.deviance = answer.value + replicates_.value(query.noise);
  evaluation.gradient = {answer.by_variance[0] * (query.parts[0].variance + shift),
                         answer.by_variance[1] * (query.parts[1].variance + shift),
                         (answer.by_noise + replicates_.slope(query.noise)) * (query.noise + shift),
                         answer.by_lengthscale[0],
                         answer.by_lengthscale[1],
                         answer.by_frequency};
}

void TabulatedDeviance::evaluate_many(std::span<Evaluation> evaluations) {
  queries_.clear();
  for (const Evaluation& evaluation : evaluations) queries_.push_back(query(evaluation.point));
  answers_.resize(queries_.size());
  constexpr std::size_t batch = 16;  // a whole number of vectors, however wide they are
  for (std::size_t first = 0; first < queries_.size(); first += batch) {
    stop_if_cancelled();
    const std::size_t count = std::min(batch, queries_.size() - first);
    simd::answer_in_lanes({means_, dilution_}, std::span(queries_).subspan(first, count),
                          std::span(answers_).subspan(first, count));
  }
  for (std::size_t i = 0; i < queries_.size(); ++i) {
    complete(queries_[i], answers_[i], evaluations[i]);
  }
}

Evaluation TabulatedDeviance::evaluate(const Point& point) const {
  const simd::GaussianQuery asked = query(point);
  Evaluation evaluation{point};
  complete(asked, simd::answer_precisely({means_, dilution_}, asked), evaluation);
  return evaluation;
}

}  // namespace gpcycle
