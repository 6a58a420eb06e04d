#pragma once

#include "bindings/common/outcome.hpp"
#include "study/comparison.hpp"

namespace gpcycle::bindings {

// A result keeps each gene's curves as a record of a few hundred bytes, until a plot needs them.

/// Of a run: the gene's mean and SD, then its packed curves.
std::string record_of(const GeneResult& gene, std::string_view packed_curves);
/// Of a comparison: the gene's period, then each condition's mean and harmonics.
std::string record_of(const Comparison& results, std::size_t gene);

/// The curves on the grid, after a column `time`. A run's have the columns of a decomposition's
/// curves.tsv, and `rhythm`. A comparison's have one for each of its `conditions`.
DataFrame curves_of(std::string_view record, const std::vector<double>& grid,
                    const std::vector<std::string>& conditions);

}  // namespace gpcycle::bindings
