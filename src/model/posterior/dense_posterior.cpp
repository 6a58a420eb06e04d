#include "model/posterior/dense_posterior.hpp"

#include "base/cancellation.hpp"
#include "model/core/algebra.hpp"

namespace gpcycle {

using simd::Update;

// Let K = UᵀU be the covariance of the n means y, and C (n × g) their covariance with a part on the
// grid. With E = U⁻ᵀC, the part's posterior mean is Eᵀ U⁻ᵀy and its covariance is the prior's less
// EᵀE. One elimination serves y and both parts.
DensePosterior::DensePosterior(const Model& model, const Series& series,
                               const Parameters& parameters, Times grid) {
  const Series data = series.without_gaps();
  const Index n = observed_ = std::ssize(data.times);
  times_ = data.times;
  times_.insert(times_.end(), grid.begin(), grid.end());
  // A row of zeros, because a block of an empty Eigen matrix offsets a null pointer.
  Matrix none = Matrix::Zero(1, std::ssize(times_));
  const auto features = [&](Part part, double variance) -> Matrix {
    if (variance == 0) return none;
    return std::sqrt(variance) * periodic_features(split_of(model, part, parameters), times_);
  };

  const bool trend = model.constant_variance > 0 || model.slope_variance > 0;
  priors_ = {{{parameters.variance_periodic > 0,
               {},
               0,
               features(Part::periodic, parameters.variance_periodic),
               none},
              {parameters.variance_aperiodic > 0 || trend,
               split_of(model, Part::aperiodic, parameters).matern, parameters.variance_aperiodic,
               trend ? trend_features(model, times_) : none,
               features(Part::aperiodic, parameters.variance_aperiodic)}}};

  Matrix covariance = Matrix::Zero(n, n);
  add_noise(covariance, parameters.noise_variance, data.counts);
  Matrix right(n, 1 + grid_size() * ((priors_[0].present ? 1 : 0) + (priors_[1].present ? 1 : 0)));
  right.col(0) = as_vector(data.means);
  Index offset = 1;
  for (Prior& part : priors_) {
    if (!part.present) continue;
    stop_if_cancelled();
    Matrix block = cross(part.added.leftCols(n), part.added);
    if (part.matern_variance > 0) {
      block.leftCols(n) += part.matern_variance * part.matern.covariance(data.times, data.times);
      block.rightCols(grid_size()) +=
          part.matern_variance * part.matern.covariance(data.times, grid);
      simd::transposed_product(view(block), Update::subtract, view(part.removed.leftCols(n)),
                               view(part.removed));
    }
    covariance += block.leftCols(n);
    right.middleCols(offset, grid_size()) = block.rightCols(grid_size());
    part.offset = offset;
    offset += grid_size();
  }
  stop_if_cancelled();
  whitened_ = whiten(covariance, right).values;
}

// E, n × g.
Matrix DensePosterior::explained(Part part) const {
  if (!has(part)) return Matrix::Zero(observed_, grid_size());
  return whitened_.middleCols(prior(part).offset, grid_size());
}

Vector DensePosterior::prior_variance(Part part) const {
  const Prior& p = prior(part);
  Eigen::RowVectorXd variance = Eigen::RowVectorXd::Constant(grid_size(), p.matern_variance);
  for (const auto& row : p.added.rowwise()) variance += row.tail(grid_size()).cwiseAbs2();
  for (const auto& row : p.removed.rowwise()) variance -= row.tail(grid_size()).cwiseAbs2();
  return variance.transpose();
}

Vector DensePosterior::mean(Part part) const {
  if (!has(part)) return Vector::Zero(grid_size());
  return cross(whitened_.leftCols(1), whitened_.middleCols(prior(part).offset, grid_size()))
      .transpose();
}

Posterior::Marginals DensePosterior::marginals(Part part) const {
  const Vector learnt = explained(part).colwise().squaredNorm().transpose();
  return {mean(part), (prior_variance(part) - learnt).cwiseMax(0)};
}

// The parts are independent in the prior, so their prior variances add, and so do their E.
Posterior::Marginals DensePosterior::whole() const {
  const Vector learnt =
      (explained(Part::periodic) + explained(Part::aperiodic)).colwise().squaredNorm().transpose();
  return {mean(Part::periodic) + mean(Part::aperiodic),
          (prior_variance(Part::periodic) + prior_variance(Part::aperiodic) - learnt).cwiseMax(0)};
}

// diag(prior of Z_p, prior of Z_a) − [E_p E_a]ᵀ [E_p E_a]: 2g × 2g, or g × g for one part.
Matrix DensePosterior::joint_covariance() const {
  const Index size = whitened_.cols() - 1;
  const Times grid = Times(times_).subspan(observed_);
  Matrix joint = Matrix::Zero(size, size);
  for (const Prior& part : priors_) {
    if (!part.present) continue;
    stop_if_cancelled();
    auto block = joint.block(part.offset - 1, part.offset - 1, grid_size(), grid_size());
    if (part.matern_variance > 0) {
      block = part.matern_variance * part.matern.covariance(grid, grid);
      update_upper(view(block), Update::subtract, view(part.removed.rightCols(grid_size())));
    }
    if (part.added.rows() > 1) {
      update_upper(view(block), Update::add, view(part.added.rightCols(grid_size())));
    }
  }
  stop_if_cancelled();
  update_upper(view(joint), Update::subtract, view(whitened_.rightCols(size)));
  return joint;
}

}  // namespace gpcycle
