#pragma once

#include <span>
#include <vector>

#include "base/matrix.hpp"

namespace gpcycle {

/// The shares of a mixture's members that make these genes likeliest, by EM. Each gene has a row of
/// log likelihoods. `imagined` is a positive number of genes to add to each member.
std::vector<double> learn_shares(const Matrix& log_likelihoods,
                                 const std::vector<double>& imagined);

/// Each member's chance, given one gene.
Vector chances_of(const Vector& log_likelihoods, std::span<const double> shares);

}  // namespace gpcycle
