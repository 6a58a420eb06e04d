#include "study/fdr.hpp"

#include <algorithm>
#include <cmath>

#include "model/estimates.hpp"

namespace gpcycle {
namespace {

std::vector<std::pair<double, std::size_t>> ascending(std::span<const double> p_values) {
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t i = 0; i < p_values.size(); ++i) {
    if (!std::isnan(p_values[i])) order.emplace_back(p_values[i], i);
  }
  std::ranges::sort(order);
  return order;
}

}  // namespace

std::vector<double> q_values(std::span<const double> p_values) {
  const auto order = ascending(p_values);
  std::vector<double> result(p_values.size(), no_value);
  double least = 1;
  for (std::size_t rank = order.size(); rank > 0; --rank) {
    const auto [p, gene] = order[rank - 1];
    least = std::min(least, p * static_cast<double>(order.size()) / static_cast<double>(rank));
    result[gene] = least;
  }
  return result;
}

// The gaps between sorted p-values, pooled until their means ascend, are the reciprocal density.
std::vector<double> local_false_rates(std::span<const double> p_values) {
  struct Pool {
    double width;
    std::size_t genes;
    [[nodiscard]] double gap() const { return width / static_cast<double>(genes); }
  };
  const auto order = ascending(p_values);
  std::vector<Pool> pools;
  double previous = 0;
  for (const auto& entry : order) {
    Pool pool{entry.first - previous, 1};
    previous = entry.first;
    for (; !pools.empty() && pools.back().gap() >= pool.gap(); pools.pop_back()) {
      pool = {pool.width + pools.back().width, pool.genes + pools.back().genes};
    }
    pools.push_back(pool);
  }
  std::vector<double> result(p_values.size(), no_value);
  auto next = order.begin();
  for (const Pool& pool : pools) {
    const double rate = std::min(1.0, pool.gap() * static_cast<double>(order.size()));
    for (std::size_t i = 0; i < pool.genes; ++i) result[(next++)->second] = rate;
  }
  return result;
}

}  // namespace gpcycle
