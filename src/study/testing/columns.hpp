#pragma once

#include "base/indices.hpp"
#include "study/result_table.hpp"

namespace gpcycle {

// The pieces that tests make their tables of.

using Numbers = std::function<double(std::size_t)>;

Column text_column(std::string name, const std::vector<std::string>& cells);
Column whole_column(std::string name, Numbers number);

/// Each gene's place in the order, from 1. Only the first `ranked` have one.
Column rank_column(const std::vector<std::size_t>& order, std::size_t ranked);

/// The name, with the prefix put before it as often as it takes to differ from the columns'.
std::string free_name(std::string name, const std::string& prefix,
                      const std::vector<Column>& columns);

}  // namespace gpcycle
