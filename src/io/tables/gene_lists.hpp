#pragma once

#include <optional>

#include "data/dataset.hpp"
#include "study/detection/calls.hpp"

// Tables that say something about the genes of a time course, matched to it by id.
namespace gpcycle {

/// Reads a list of ids, a table of ids and labels, or COSOPT's own output. For the last, `top`
/// labels that many genes instead of those with pMMC-β below 0.05.
Reference read_labels(const std::string& path, const std::string& encoding,
                      const std::vector<std::string>& ids, std::optional<std::size_t> top,
                      std::vector<std::string>& notes);

/// Adds a table's other columns to the catalogue's annotation.
void read_annotation(const std::string& path, const std::string& encoding, Catalogue& catalogue);

}  // namespace gpcycle
