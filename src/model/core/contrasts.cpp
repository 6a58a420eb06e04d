#include "model/core/contrasts.hpp"

#include <cmath>

#include "model/core/algebra.hpp"
#include "model/core/spectrum.hpp"

namespace gpcycle {
namespace {

// Let X (p × n) be the nuisance, R = I − XᵀX, and X_g the columns of X at the g gaps. A gap is one
// more nuisance term, its sample's unit vector, and after R those vectors have the Gram matrix
// G = I − X_gᵀX_g. With X_gᵀX_g = U diag(s) Uᵀ, the root of G's pseudo-inverse is
// I + U diag(1/√(1 − s) − 1) Uᵀ. Where s is 1, as when a subject has no value at all, the gaps
// include a nuisance term: it is dropped, and costs no degree of freedom.
class GapWhitener {
 public:
  explicit GapWhitener(const Matrix& at_gaps) {
    const bool few_terms = at_gaps.rows() < at_gaps.cols();
    Spectrum spectrum = few_terms ? spectrum_of(at_gaps.transpose()) : spectrum_of(at_gaps);
    directions_ = few_terms ? cross(at_gaps, spectrum.vectors) : std::move(spectrum.vectors);
    gains_ = std::move(spectrum.values);
    for (Index i = 0; i < gains_.size(); ++i) {
      const double left = 1 - gains_[i];
      directions_.col(i).normalize();
      dropped += left < 1e-9 ? 1 : 0;
      gains_[i] = left < 1e-9 ? -1 : 1 / std::sqrt(left) - 1;
    }
  }

  [[nodiscard]] Matrix operator()(const Matrix& rows) const {
    return rows + cross(gains_.asDiagonal() * directions_.transpose(), cross(directions_, rows));
  }

  int dropped = 0;

 private:
  Matrix directions_;
  Vector gains_;
};

std::vector<Index> gaps_in(std::span<const double> values) {
  std::vector<Index> gaps;
  for (Index i = 0; i < std::ssize(values); ++i) {
    if (std::isnan(values[i])) gaps.push_back(i);
  }
  return gaps;
}

}  // namespace

Contrasts::Contrasts(Index samples, const Matrix& nuisance, const Matrix& signals, Vector weights)
    : weights_(std::move(weights)),
      nuisance_(orthonormal_rows(weighted(stacked(Matrix::Ones(1, samples), nuisance)), {})),
      basis_(orthonormal_rows(weighted(signals), nuisance_)) {
  if (basis_.rows() == 0) basis_ = Matrix::Zero(1, samples);
}

Matrix Contrasts::weighted(const Matrix& rows) const {
  return weights_.size() == 0 || rows.rows() == 0 ? rows : Matrix(rows * weights_.asDiagonal());
}

Matrix Contrasts::unweighted(const Matrix& rows) const {
  return weights_.size() == 0 ? rows : Matrix(rows * weights_.cwiseInverse().asDiagonal());
}

Matrix Contrasts::coordinates(const Matrix& rows) const {
  return cross(weighted(rows).transpose(), basis_.transpose());
}

// A gap's unit vector, less the nuisance, is −XᵀX_g at the other samples.
Vector Contrasts::residual_shares(std::span<const double> values) const {
  Eigen::RowVectorXd taken = nuisance_.colwise().squaredNorm();
  if (const std::vector<Index> gaps = gaps_in(values); !gaps.empty()) {
    const Matrix at_gaps = nuisance_(Eigen::indexing::all, gaps);
    taken += GapWhitener(at_gaps)(cross(at_gaps, nuisance_)).colwise().squaredNorm();
    for (const Index gap : gaps) taken[gap] = 1;
  }
  return (1 - taken.array()).cwiseMax(0).transpose();
}

void Contrasts::remove_nuisance(Vector& values) const {
  for (const auto& term : nuisance_.rowwise()) values -= term.dot(values) * term.transpose();
}

Reduced Contrasts::reduce(std::span<const double> values, Vector* residuals) const {
  Vector rest = as_vector(values);
  if (weights_.size() > 0) rest.array() *= weights_.array();
  const std::vector<Index> gaps = gaps_in(values);
  for (const Index gap : gaps) rest[gap] = 0;
  remove_nuisance(rest);
  Reduced reduced{.lost = Matrix(0, basis_.rows()), .degrees = degrees()};
  if (!gaps.empty()) {
    const GapWhitener root(nuisance_(Eigen::indexing::all, gaps));
    rest(gaps) -= root(root(rest(gaps))).col(0);
    remove_nuisance(rest);
    reduced.degrees -= static_cast<int>(gaps.size()) - root.dropped;
    reduced.lost = root(basis_(Eigen::indexing::all, gaps).transpose());
  }
  // Only lostᵀ·lost matters, and r rows are enough for that.
  if (reduced.lost.rows() > basis_.rows()) {
    const Spectrum spectrum = spectrum_of(reduced.lost);
    reduced.lost = spectrum.values.cwiseSqrt().asDiagonal() * spectrum.vectors.transpose();
  }
  reduced.values = basis_.lazyProduct(rest);
  reduced.squares = rest.squaredNorm();
  if (residuals != nullptr) *residuals = std::move(rest);
  return reduced;
}

Matrix time_indicators(const Design& design) {
  Matrix indicators = Matrix::Zero(std::ssize(design.times), design.samples());
  for (Index i = 0; i < design.samples(); ++i) indicators(design.slots[i], i) = 1;
  return indicators;
}

}  // namespace gpcycle
