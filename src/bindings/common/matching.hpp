#pragma once

#include <optional>

#include "data/dataset.hpp"

namespace gpcycle::bindings {

/// For each sample its row in a table, or nothing if the table names no samples and so goes by
/// position.
///
/// `keys` are the table's columns as text. Its row names are a key with no title, if someone chose
/// them. A name may lack a file's folder or ending, or have been mangled by R. Throws
/// std::invalid_argument if the table names samples, but not each of these once.
std::optional<std::vector<std::size_t>> match_samples(const std::vector<std::string>& names,
                                                      const std::vector<TextColumn>& keys,
                                                      const std::string& owner);

}  // namespace gpcycle::bindings
