#include "model/differences/regression.hpp"

#include "base/cancellation.hpp"
#include "model/core/algebra.hpp"

namespace gpcycle {
namespace {

// Short loops are several times as fast if the compiler knows their length.
template <typename Work>
void knowing_the_width(const Matrix& waves, Work work) {
  constexpr Index usual = 5;  // two harmonics and a trend
  if (waves.cols() == usual) return work(std::integral_constant<Index, usual>());
  work(waves.cols());
}

}  // namespace

// An effect is a term whose coefficient has a standard normal prior, which is one more observation
// of that coefficient alone, with the value 0. Terms that add nothing to earlier ones are dropped.
Regression::Regression(const Vector& values, Vector weights, const Matrix& nuisance,
                       const Matrix& effects)
    : weights_(std::move(weights)) {
  const Index n = values.size();
  const Index terms = nuisance.rows();
  const Index width = n + effects.rows();
  const auto gaps = values.array().isNaN();
  weights_ = gaps.select(0, weights_);
  rest_ = Vector::Zero(width);
  rest_.head(n) = gaps.select(0, values.cwiseProduct(weights_));
  basis_ = Matrix::Zero(terms + effects.rows(), width);
  recipes_ = Matrix::Zero(basis_.rows(), terms);
  loadings_.resize(basis_.rows());
  Index rank = 0;
  for (Index term = 0; term < terms + effects.rows(); ++term) {
    stop_if_cancelled();
    auto row = basis_.row(rank);
    auto recipe = recipes_.row(rank);
    row.setZero();
    recipe.setZero();
    if (term < terms) {
      row.head(n) = nuisance.row(term).cwiseProduct(weights_.transpose());
      recipe[term] = 1;
    } else {
      row.head(n) = gaps.select(0, effects.row(term - terms).transpose()).transpose();
      row[n + term - terms] = 1;
    }
    const double before = row.norm();
    for (Index k = 0; k < rank; ++k) {
      const double overlap = basis_.row(k).dot(row);
      if (overlap == 0) continue;
      row -= overlap * basis_.row(k);
      recipe -= overlap * recipes_.row(k);
    }
    const double norm = row.norm();
    if (!(norm > 1e-6 * before) || norm < 1e-9 * weights_.maxCoeff()) continue;
    row /= norm;
    recipe /= norm;
    loadings_[rank] = row.dot(rest_);
    rest_ -= loadings_[rank++] * row.transpose();
  }
  basis_.conservativeResize(rank, width);
  recipes_.conservativeResize(rank, terms);
  loadings_.conservativeResize(rank);
  degrees_ = static_cast<double>(width - gaps.count() - rank);
}

Matrix Regression::overlaps(const Matrix& waves, std::span<const int> conditions,
                            Index count) const {
  Matrix overlaps = Matrix::Zero(basis_.rows(), count * waves.cols());
  knowing_the_width(waves, [&](auto block) {
    for (Index k = 0; k < basis_.rows(); ++k) {
      for (Index i = 0; i < waves.rows(); ++i) {
        const double share = basis_(k, i) * weights_[i];
        if (share == 0) continue;
        double* __restrict sums = &overlaps(k, conditions[i] * block);
        for (Index a = 0; a < block; ++a) sums[a] += share * waves(i, a);
      }
    }
  });
  return overlaps;
}

Coefficients Regression::coefficients(const Matrix& waves, std::span<const int> conditions,
                                      Index count) const {
  const Matrix shared = overlaps(waves, conditions, count);
  Coefficients result{-cross(shared, shared), Vector::Zero(shared.cols()), rest_.squaredNorm(),
                      degrees_, waves.cols()};
  knowing_the_width(waves, [&](auto block) {
    for (Index i = 0; i < waves.rows(); ++i) {
      const Index at = conditions[i] * block;
      const double* wave = &waves(i, 0);
      const double weight = weights_[i];
      for (Index a = 0; a < block; ++a) {
        const double weighted = weight * wave[a];
        double* __restrict row = &result.precision(at + a, at);
        for (Index b = 0; b < block; ++b) row[b] += weighted * weight * wave[b];
        result.scores[at + a] += weighted * rest_[i];
      }
    }
  });
  return result;
}

std::vector<Regression::Level> Regression::levels(const Matrix& sums, const Matrix& waves,
                                                  std::span<const int> conditions,
                                                  Index count) const {
  const Matrix shared = overlaps(waves, conditions, count);
  std::vector<Level> levels;
  for (Index s = 0; s < sums.rows(); ++s) {
    const Vector along = recipes_.lazyProduct(sums.row(s).transpose());
    levels.push_back(
        {along.dot(loadings_), along.squaredNorm(), shared.transpose().lazyProduct(along)});
  }
  return levels;
}

Vector Regression::residual_shares() const {
  const Vector taken = basis_.leftCols(weights_.size()).colwise().squaredNorm();
  return (weights_.array() > 0).select((1 - taken.array()).cwiseMax(0), 0);
}

}  // namespace gpcycle
