#include "base/sort.hpp"

#include <algorithm>

#include "base/indices.hpp"

namespace gpcycle {

std::vector<std::size_t> stable_order(std::size_t count,
                                      const std::function<bool(std::size_t, std::size_t)>& before) {
  std::vector<std::size_t> order = indices(count);
  std::ranges::stable_sort(order, std::cref(before));
  return order;
}

}  // namespace gpcycle
