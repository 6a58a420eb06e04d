#pragma once

#include <functional>
#include <vector>

namespace gpcycle {

/// The positions from 0 up to `count`, sorted. Those that tie keep their order.
std::vector<std::size_t> stable_order(std::size_t count,
                                      const std::function<bool(std::size_t, std::size_t)>& before);

/// A stable sort by a key. The standard one would be compiled anew, and slowly, for each caller.
template <typename Item, typename Key, typename Compare = std::less<>>
void sort_by(std::vector<Item>& items, Key key, Compare compare = {}) {
  const auto before = [&](std::size_t a, std::size_t b) {
    return compare(std::invoke(key, items[a]), std::invoke(key, items[b]));
  };
  std::vector<Item> sorted;
  sorted.reserve(items.size());
  for (const std::size_t i : stable_order(items.size(), before))
    sorted.push_back(std::move(items[i]));
  items = std::move(sorted);
}

}  // namespace gpcycle
