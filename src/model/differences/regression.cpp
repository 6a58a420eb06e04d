#include "model/differences/regression.hpp"

#include "base/cancellation.hpp"
#include "model/core/algebra.hpp"

namespace gpcycle {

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
  const Index block = waves.cols();
  Matrix overlaps = Matrix::Zero(basis_.rows(), count * block);
  for (Index k = 0; k < basis_.rows(); ++k) {
    for (Index i = 0; i < waves.rows(); ++i) {
      const double share = basis_(k, i) * weights_[i];
      if (share != 0) overlaps.row(k).segment(conditions[i] * block, block) += share * waves.row(i);
    }
  }
  return overlaps;
}

Coefficients Regression::coefficients(const Matrix& waves, std::span<const int> conditions,
                                      Index count) const {
  const Index block = waves.cols();
  const Matrix shared = overlaps(waves, conditions, count);
  Coefficients result{-cross(shared, shared), Vector::Zero(count * block), rest_.squaredNorm(),
                      degrees_, block};
  for (Index i = 0; i < waves.rows(); ++i) {
    const Index at = conditions[i] * block;
    const double* wave = &waves(i, 0);
    for (Index a = 0; a < block; ++a) {
      const double weighted = weights_[i] * wave[a];
      double* row = &result.precision(at + a, at);
      for (Index b = 0; b < block; ++b) row[b] += weighted * weights_[i] * wave[b];
      result.scores[at + a] += weighted * rest_[i];
    }
  }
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
