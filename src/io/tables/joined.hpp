#pragma once

#include <memory>

#include "data/dataset.hpp"

namespace gpcycle {

struct NamedDataset {
  std::string path;
  std::unique_ptr<Dataset> dataset;
};

/// Joins a file for each condition into one table, with genes matched by id. A condition is named
/// by its file, unless the file's samples have the column `title`.
std::unique_ptr<Table> join_conditions(const std::vector<NamedDataset>& files,
                                       const std::string& title);

}  // namespace gpcycle
