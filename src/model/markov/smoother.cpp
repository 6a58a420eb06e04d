#include "model/markov/smoother.hpp"

#include <algorithm>

#include "base/cancellation.hpp"

namespace gpcycle {
namespace {

struct Merged {
  Sampling sampling;
  std::vector<Index> sources;  // in the first sampling, and after those in the grid
};

Merged merge(const Sampling& sampling, Times grid) {
  std::vector<std::pair<double, Index>> all;
  all.reserve(sampling.times.size() + grid.size());
  for (const double time : sampling.times) all.emplace_back(time, all.size());
  for (const double time : grid) all.emplace_back(time, all.size());
  std::ranges::sort(all);
  std::vector<double> times(all.size());
  std::vector<int> counts(all.size());
  std::vector<Index> sources(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    std::tie(times[i], sources[i]) = all[i];
    counts[i] = sources[i] < sampling.size() ? sampling.counts[sources[i]] : 0;
  }
  return {{std::move(times), std::move(counts)}, std::move(sources)};
}

}  // namespace

// De Jong's smoother, which inverts nothing. With a and P the predicted state and its covariance, v
// and f a value's innovation and variance, and L = Φ′(I − k e₀ᵀ) for the next transition Φ′, going
// back
//   r ← e₀ v/f + Lᵀr,   N ← e₀e₀ᵀ/f + LᵀNL,
// and the state has the mean a + Pr and the covariance P − PNP. That with a later state is
// P Π Lᵀ (I − NP), with the last factor taken at the later time.
Smoother::Smoother(const Sampling& sampling, const MarkovProcess& process, const MatrixRef& columns,
                   Times grid)
    : means(std::ssize(grid), columns.cols()), variances(std::ssize(grid)) {
  using States = Eigen::Matrix<double, 3, Eigen::Dynamic, Eigen::RowMajor>;
  const Merged merged = merge(sampling, grid);
  const Filter filter(merged.sampling, process, true);
  const Eigen::Vector3d part = filter.smooth_part();
  const Index observed = sampling.size();
  States state = States::Zero(3, columns.cols());
  States next = state;
  Matrix surprises(observed, columns.cols());
  Eigen::Matrix3d carried = Eigen::Matrix3d::Identity();
  for (Index i = 0; i < merged.sampling.size(); ++i) {
    const Filter::Step step = filter.step(i);
    const Index source = merged.sources[i];
    state.swap(next = step.transition.lazyProduct(state));
    carried = carried * step.transition.transpose();
    if (source >= observed) {
      means.row(source - observed) = part.transpose().lazyProduct(state);
      links_.push_back({source - observed, part.transpose() * step.covariance, carried, part});
      carried.setIdentity();
      continue;
    }
    surprises.row(source) = columns.row(source) - state.row(0);
    state += step.gain.lazyProduct(surprises.row(source));
    surprises.row(source) *= step.precision;
    carried -= carried.col(0).eval() * step.gain.transpose();
  }

  stop_if_cancelled();
  state.setZero();
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  Eigen::Matrix3d onward = Eigen::Matrix3d::Zero();
  auto link = links_.rbegin();
  for (Index i = merged.sampling.size() - 1; i >= 0; --i) {
    const Filter::Step step = filter.step(i);
    onward.col(0) -= (onward * step.gain).eval();
    state.swap(next = onward.transpose().lazyProduct(state));
    information = onward.transpose() * information * onward;
    onward = step.transition;
    if (merged.sources[i] < observed) {
      state.row(0) += surprises.row(merged.sources[i]);
      information(0, 0) += step.precision;
      continue;
    }
    means.row(link->place) += link->leaving.lazyProduct(state);
    link->arriving -= information * link->leaving.transpose();
    variances[link->place] = link->leaving * link->arriving;
    ++link;
  }
}

Matrix Smoother::covariance() const {
  Matrix all = variances.asDiagonal();
  for (auto first = links_.begin(); first != links_.end(); ++first) {
    Eigen::RowVector3d carried = first->leaving;
    for (auto later = first + 1; later != links_.end(); ++later) {
      carried = carried * later->carried;
      if (carried.squaredNorm() < 1e-200) break;  // before it turns into slow denormal numbers
      all(first->place, later->place) = all(later->place, first->place) = carried * later->arriving;
    }
  }
  return all;
}

}  // namespace gpcycle
