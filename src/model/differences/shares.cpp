#include "model/differences/shares.hpp"

#include "base/cancellation.hpp"

namespace gpcycle {

std::vector<double> learn_shares(const Matrix& log_likelihoods,
                                 const std::vector<double>& imagined) {
  Matrix likelihoods = log_likelihoods;
  for (auto row : likelihoods.rowwise()) row = (row.array() - row.maxCoeff()).exp();
  const Vector added = as_vector(imagined);
  Vector shares = added / added.sum();
  for (int round = 0; round < 500; ++round) {
    stop_if_cancelled();
    Vector sums = Vector::Zero(shares.size());
    for (const auto& row : likelihoods.rowwise()) sums += row.transpose() / row.dot(shares);
    Vector next = added + shares.cwiseProduct(sums);
    next /= next.sum();
    const double change = (next - shares).cwiseAbs().maxCoeff();
    shares = next;
    if (change < 1e-6) break;
  }
  return {shares.begin(), shares.end()};
}

Vector chances_of(const Vector& log_likelihoods, std::span<const double> shares) {
  const Vector weights =
      as_vector(shares).array() * (log_likelihoods.array() - log_likelihoods.maxCoeff()).exp();
  return weights / weights.sum();
}

}  // namespace gpcycle
