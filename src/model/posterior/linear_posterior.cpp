#include "model/posterior/linear_posterior.hpp"

#include "base/cancellation.hpp"
#include "model/markov/waves.hpp"

namespace gpcycle {

// The series is u + Wβ + noise, where u is the Matérn process given that its periodic projection
// is zero. Let h be what the smoother makes of the columns X = [W y] at a time, and w the waves
// there. That condition takes ρᵀρ from u's variance, with ρ = R₁(w − h), and makes
// h′ = h − ρᵀ R₁WᵀS⁻¹X of h. Given β, u then has the mean h′ · (−β, 1); and β has the covariance
// R₂ᵀR₂.
LinearPosterior::LinearPosterior(const Model& model, const Series& series,
                                 const Parameters& parameters, Times grid) {
  const Series data = series.without_gaps();
  const Sampling sampling(data.times, data.counts);
  const MarkovProcess process = process_of(model, parameters);
  const Index waves = wave_count(model);
  const Index cyclic = 2 * Index{model.harmonics};
  Matrix columns = wave_columns(model, parameters.period, data.times);
  columns.col(waves) = as_vector(data.means);
  const WaveUpdate update(
      model, parameters,
      gram_of(Filter(sampling, process).whiten(columns)).topLeftCorner(waves + 1, waves + 1));
  stop_if_cancelled();

  // For each part, what multiplies (β, 1) at each time of the grid.
  Matrix periodic = wave_columns(model, parameters.period, grid).leftCols(waves + 1).transpose();
  Matrix aperiodic = periodic;
  aperiodic.topRows(cyclic).setZero();
  if (process.variance > 0) {
    Matrix smoothed =
        smoother_.emplace(sampling, process, columns.leftCols(waves + 1), grid).means.transpose();
    removed_ = cross(update.removed.transpose(), (periodic - smoothed).topRows(waves));
    smoothed -= cross(update.removed_gram, removed_);
    aperiodic.topRows(waves) -= smoothed.topRows(waves);
    aperiodic.row(waves) = smoothed.row(waves);
  }
  periodic.bottomRows(waves + 1 - cyclic).setZero();
  const auto linear = [&](bool present, const Matrix& weights) {
    Matrix loadings = cross(update.added.transpose(), weights.topRows(waves));
    Vector mean =
        (weights.row(waves) + cross(update.added_gram.rightCols(1), loadings)).transpose();
    return Linear{present, std::move(mean), std::move(loadings)};
  };
  parts_ = {linear(parameters.variance_periodic > 0, periodic),
            linear(process.variance > 0 || waves > cyclic, aperiodic)};
}

Vector LinearPosterior::remainder_variances() const {
  if (!smoother_) return Vector::Zero(parts_[0].mean.size());
  return (smoother_->variances - removed_.colwise().squaredNorm().transpose()).cwiseMax(0);
}

Posterior::Marginals LinearPosterior::marginals(Part part) const {
  Marginals own{of(part).mean, of(part).loadings.colwise().squaredNorm().transpose()};
  if (part == Part::aperiodic) own.variance += remainder_variances();
  return own;
}

Posterior::Marginals LinearPosterior::whole() const {
  return {parts_[0].mean + parts_[1].mean,
          (parts_[0].loadings + parts_[1].loadings).colwise().squaredNorm().transpose() +
              remainder_variances()};
}

Matrix LinearPosterior::joint_covariance() const {
  const Index size = parts_[0].mean.size();
  Matrix loadings(parts_[0].loadings.rows(), 2 * size);
  loadings << parts_[0].loadings, parts_[1].loadings;
  const Index first = has(Part::periodic) ? 0 : size;
  const Index count = (has(Part::aperiodic) ? 2 * size : size) - first;
  Matrix joint = Matrix::Zero(count, count);
  update_upper(view(joint), simd::Update::add, view(loadings.middleCols(first, count)));
  if (!smoother_) return joint;
  stop_if_cancelled();
  auto remainder = joint.bottomRightCorner(size, size);
  remainder += smoother_->covariance();
  update_upper(view(remainder), simd::Update::subtract, view(removed_));
  return joint;
}

}  // namespace gpcycle
