#include "model/markov/filter.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/require.hpp"
#include "simd/dense.hpp"

namespace gpcycle {
namespace {

template <int Size>
using Square = Eigen::Matrix<double, Size, Size, Eigen::RowMajor>;

// What a step does to a state: its transition Φ, and the covariance Q that it adds.
template <int Size>
struct Move {
  Square<Size> transition, added;
};

// Jₖ = ∫₀ˣ uᵏ e⁻²ᵘ du, for k up to Top. By parts, k Jₖ₋₁ = 2 Jₖ + xᵏ e⁻²ˣ. That is stable
// downwards, from a series for the last, if x is small, and upwards if it is not.
template <int Top>
std::array<double, Top + 1> damped_powers(double x) {
  std::array<double, Top + 1> ends{std::exp(-2 * x)};
  for (int k = 1; k <= Top; ++k) ends[k] = ends[k - 1] * x;
  std::array<double, Top + 1> integrals{-std::expm1(-2 * x) / 2};
  if (x > 0.5) {
    for (int k = 1; k <= Top; ++k) integrals[k] = (k * integrals[k - 1] - ends[k]) / 2;
    return integrals;
  }
  double term = ends[Top] * x / (Top + 1);
  integrals[Top] = 0;
  for (int j = Top + 2; term > 1e-17 * integrals[Top]; ++j) {
    integrals[Top] += term;
    term *= 2 * x / j;
  }
  for (int k = Top; k > 0; --k) integrals[k - 1] = (2 * integrals[k] + ends[k]) / k;
  return integrals;
}

// Of a Matérn process of unit variance, over x = κ · step. Its state is its derivatives, each over
// a power of κ, and obeys (1 + d/dx)ᵐ s₀ = white noise. The system's matrix is N − I with Nᵐ = 0,
// so Φ = e⁻ˣ Σ (xN)ʲ/j!, and Q = c ∫ h hᵀ with h the last column of Φ. Taking Q as the stationary
// covariance less what is carried over would lose it to rounding when the steps are short.
template <int Size>
Move<Size> matern_move(double x) {
  constexpr std::array<std::array<double, 3>, 3> binomials{{{1}, {1, 2}, {1, 3, 3}}};
  constexpr std::array<double, 3> strengths{2, 4, 16.0 / 3};
  x = std::min(x, 300.0);
  Square<Size> nilpotent = Square<Size>::Identity();
  for (int j = 0; j < Size; ++j) {
    if (j > 0) nilpotent(j - 1, j) = 1;
    nilpotent(Size - 1, j) -= binomials[Size - 1][j];
  }
  const auto integrals = damped_powers<2 * Size - 2>(x);
  Square<Size> term = Square<Size>::Identity();
  Square<Size> transition = Square<Size>::Zero();
  Square<Size> responses;
  Square<Size> products;
  double power = std::exp(-x);
  for (int j = 0; j < Size; ++j) {
    transition += power * term;
    responses.col(j) = term.col(Size - 1);
    for (int k = 0; k < Size; ++k) products(j, k) = integrals[j + k];
    term = term * nilpotent / (j + 1);
    power *= x;
  }
  return {transition, strengths[Size - 1] * responses * products * responses.transpose()};
}

// With a rough companion z, the state is (s₀ + z, s₁, z), so that its first entry is what is seen.
template <int Smooth, bool Rough>
auto move_of(const MarkovProcess& process, double step) {
  Move<Smooth> smooth = matern_move<Smooth>(process.smooth.decay_rate() * step);
  smooth.added *= process.variance;
  if constexpr (Rough) {
    const Move<1> rough = matern_move<1>(step / process.rough_lengthscale);
    const Eigen::Vector3d both(1, 0, 1);
    Move<3> move{Square<3>::Zero(),
                 process.rough_variance * rough.added(0, 0) * both * both.transpose()};
    move.added.topLeftCorner<2, 2>() += smooth.added;
    move.transition.topLeftCorner<2, 2>() = smooth.transition;
    move.transition.col(2) = rough.transition(0, 0) * both - move.transition.col(0);
    return move;
  } else {
    return smooth;
  }
}

}  // namespace

Sampling::Sampling(std::vector<double> at, std::vector<int> samples)
    : times(std::move(at)), counts(std::move(samples)), step_to(times.size()) {
  require(!times.empty() && counts.size() == times.size() && std::ranges::is_sorted(times),
          "the times must ascend, and each have a count");
  std::vector<double> all(times.size());
  std::adjacent_difference(times.begin(), times.end(), all.begin());
  all.front() = all.back();  // any will do, since the process starts out stationary
  if (times.size() == 1) all.front() = 0;
  // Steps that differ only by the rounding of the times are one.
  const double rounding = 4e-16 * std::max(std::abs(times.front()), std::abs(times.back()));
  steps = all;
  std::ranges::sort(steps);
  steps.erase(std::unique(steps.begin(), steps.end(),
                          [&](double a, double b) { return b - a <= rounding; }),
              steps.end());
  std::ranges::transform(all, step_to.begin(), [&](double step) {
    return static_cast<int>(std::ranges::upper_bound(steps, step) - steps.begin()) - 1;
  });
}

Matrix filter_columns(Index rows, Index columns) {
  return Matrix::Zero(rows,
                      (columns + simd::column_group - 1) / simd::column_group * simd::column_group);
}

Matrix gram_of(const Matrix& columns) {
  Matrix upper(columns.cols(), columns.cols());
  update_upper(view(upper), simd::Update::assign, view(columns));
  return upper.selfadjointView<Eigen::Upper>();
}

Filter::Filter(const Sampling& sampling, const MarkovProcess& process, bool keep_covariances)
    : rough_(process.rough_variance != 0),
      order_(order(process.smooth.smoothness) + (rough_ ? 1 : 0)),
      steps_(sampling.size(), order_ * order_ + order_ + 1),
      covariances_(keep_covariances ? sampling.size() : 0, Eigen::Matrix3d::Zero()) {
  require(!rough_ || order_ == 3, "only a process of smoothness 3/2 can have a rough companion");
  if (rough_) {
    run<2, true>(sampling, process);
  } else if (order_ == 1) {
    run<1, false>(sampling, process);
  } else if (order_ == 2) {
    run<2, false>(sampling, process);
  } else {
    run<3, false>(sampling, process);
  }
}

// With P the state's covariance and r a value's noise, each time predicts P ← ΦPΦᵀ + Q, finds the
// value's variance f = P₀₀ + r and the gain k = P₀/f, and learns P ← P − f k kᵀ. |S| is Π f.
template <int Smooth, bool Rough>
void Filter::run(const Sampling& sampling, const MarkovProcess& process) {
  constexpr int size = Smooth + (Rough ? 1 : 0);
  std::vector<Move<size>> moves;
  moves.reserve(sampling.steps.size());
  for (const double step : sampling.steps) moves.push_back(move_of<Smooth, Rough>(process, step));
  Square<size> covariance = move_of<Smooth, Rough>(process, HUGE_VAL).added;
  double determinant = 1;
  for (Index i = 0; i < sampling.size(); ++i) {
    const auto& [transition, added] = moves[sampling.step_to[i]];
    covariance = transition * covariance * transition.transpose() + added;
    if (!covariances_.empty()) covariances_[i].template topLeftCorner<size, size>() = covariance;
    const int count = sampling.counts[i];
    const double variance = count == 0 ? 1 : covariance(0, 0) + process.noise_variance / count;
    const double precision = count == 0 ? 0 : 1 / variance;
    const Eigen::Matrix<double, 1, size> first = covariance.row(0);
    covariance -= (first.transpose() * first) * precision;

    double* const step = steps_.row(i).data();
    Square<size>::Map(step) = transition;
    Eigen::Matrix<double, 1, size>::Map(step + size * size) = first * precision;
    step[size * size + size] = std::sqrt(precision);
    determinant *= variance > 0 ? variance : 0;
    if (i % 8 == 7) log_determinant_ += std::log(std::exchange(determinant, 1));
  }
  log_determinant_ += std::log(determinant);
}

Matrix Filter::whiten(const Matrix& columns) const {
  Matrix whitened(columns.rows(), columns.cols());
  simd::innovations(order_, view(steps_), view(columns), view(whitened));
  return whitened;
}

Filter::Step Filter::step(Index i) const {
  const auto row = steps_.row(i);
  Step padded{Eigen::Matrix3d::Zero(), covariances_.at(i), Eigen::Vector3d::Zero(),
              row[row.size() - 1] * row[row.size() - 1]};
  padded.transition.topLeftCorner(order_, order_) = Matrix::Map(row.data(), order_, order_);
  padded.gain.head(order_) = row.segment(order_ * order_, order_);
  return padded;
}

}  // namespace gpcycle
