#include "model/differences/coefficients.hpp"

#include <algorithm>
#include <cmath>

#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

// Directions that the samples see this much less well than the best are not seen at all.
constexpr double unseen = 1e-9;

Coefficients picked(const Coefficients& all, const std::vector<Index>& places, Index block) {
  const Index n = std::ssize(places);
  Coefficients some{Matrix(n, n), Vector(n), all.squares, all.degrees, block};
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) some.precision(i, j) = all.precision(places[i], places[j]);
    some.scores[i] = all.scores[places[i]];
  }
  return some;
}

}  // namespace

Coefficients Coefficients::terms(Index first, Index count) const {
  std::vector<Index> places;
  places.reserve(scores.size());
  for (Index i = 0; i < scores.size(); ++i) {
    if (i % block >= first && i % block < first + count) places.push_back(i);
  }
  return picked(*this, places, count);
}

Coefficients Coefficients::mixed(const Matrix& mix) const {
  const Index size = mix.cols() * block;
  Matrix half = Matrix::Zero(size, scores.size());
  Coefficients result{Matrix::Zero(size, size), Vector::Zero(size), squares, degrees, block};
  const auto for_each_share = [&](auto add) {
    for (Index c = 0; c < mix.rows(); ++c) {
      for (Index j = 0; j < mix.cols(); ++j) {
        if (mix(c, j) != 0) add(c * block, j * block, mix(c, j));
      }
    }
  };
  for_each_share([&](Index from, Index to, double share) {
    half.middleRows(to, block) += share * precision.middleRows(from, block);
    result.scores.segment(to, block) += share * scores.segment(from, block);
  });
  for_each_share([&](Index from, Index to, double share) {
    result.precision.middleCols(to, block) += share * half.middleCols(from, block);
  });
  return result;
}

// Gaussian elimination of each free term that adds to those before it.
Coefficients Coefficients::only(std::span<const Index> kept, Index free_terms) const {
  std::vector<Index> places;
  places.reserve(scores.size());
  for (Index i = 0; i < scores.size(); ++i) {
    if (i % block < free_terms && std::ranges::count(kept, i / block) == 0) places.push_back(i);
  }
  const Index free = std::ssize(places);
  for (const Index c : kept) {
    for (Index term = 0; term < block; ++term) places.push_back(c * block + term);
  }
  Coefficients work = picked(*this, places, block);
  const double least = unseen * precision.diagonal().maxCoeff();
  const Index size = work.scores.size();
  for (Index k = 0; k < free; ++k) {
    const double pivot = work.precision(k, k);
    if (!(pivot > least)) continue;
    work.squares -= work.scores[k] * work.scores[k] / pivot;
    work.degrees -= 1;
    for (Index i = k + 1; i < size; ++i) {
      const double share = work.precision(k, i) / pivot;
      if (share == 0) continue;
      work.precision.row(i).tail(size - k - 1) -= share * work.precision.row(k).tail(size - k - 1);
      work.scores[i] -= share * work.scores[k];
    }
  }
  return {work.precision.bottomRightCorner(size - free, size - free), work.scores.tail(size - free),
          work.squares, work.degrees, block};
}

Coefficients Coefficients::scaled(const Vector& sds) const {
  const Vector all = sds.replicate(blocks(), 1);
  return {all.asDiagonal() * precision * all.asDiagonal(), all.cwiseProduct(scores), squares,
          degrees, block};
}

double Coefficients::log_bayes_factor(std::span<const double> levels) const {
  std::vector<double> logs;
  logs.reserve(levels.size());
  const Index n = scores.size();
  Matrix system(n, n + 1);
  for (const double level : levels) {
    for (Index i = 0; i < n; ++i) {
      std::copy_n(&precision(i, 0), n, &system(i, 0));
      system(i, i) += 1 / level;
      system(i, n) = scores[i];
    }
    const double log_determinant = whiten_in_place(system);
    const double left = std::max(1 - system.col(n).squaredNorm() / squares, 1e-14);
    logs.push_back(
        -(log_determinant + static_cast<double>(n) * std::log(level) + degrees * std::log(left)) /
        2);
  }
  return log_mean_exp(logs);
}

// Along the precision's eigenvectors the series has coordinates z with unit noise, and the Bayes
// factor rises with T = Σκz² / (squares − Σκz²), where κ = ρλ / (1 + ρλ). So T is exceeded when
// Σ(κ − T(1 − κ))χ²₁ is above T times the χ² of the other degrees of freedom.
double Coefficients::p_value(double strength) const {
  const auto [values, vectors] = symmetric_spectrum(precision);
  const double best = values.maxCoeff();
  if (!(best > unseen)) return 1;
  const Index seen = std::min<Index>((values.array() > 1e-7 * best).count(),
                                     static_cast<Index>(std::ceil(degrees - 0.5)) - 1);
  if (seen < 1) return 1;
  const Eigen::ArrayXd gains = strength / best * values.tail(seen);
  const Eigen::ArrayXd shares = gains / (1 + gains);
  const Eigen::ArrayXd along = vectors.rightCols(seen).transpose().lazyProduct(scores);
  const double explained = (shares * along.square() / values.tail(seen).array()).sum();
  const double ratio = explained / std::max(squares - explained, 1e-14 * squares);
  return quadratic_tail(shares - ratio * (1 - shares), ratio, degrees - static_cast<double>(seen));
}

double log_mean_exp(std::span<const double> logs) {
  const double largest = std::ranges::max(logs);
  double sum = 0;
  for (const double value : logs) sum += std::exp(value - largest);
  return largest + std::log(sum / static_cast<double>(logs.size()));
}

}  // namespace gpcycle
