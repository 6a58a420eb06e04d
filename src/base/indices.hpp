#pragma once

#include <numeric>
#include <vector>

namespace gpcycle {

/// 0, 1, 2, and so on, or from another first number.
template <typename T = std::size_t>
std::vector<T> indices(std::size_t count, std::size_t first = 0) {
  std::vector<T> all(count);
  std::iota(all.begin(), all.end(), first);
  return all;
}

}  // namespace gpcycle
