#pragma once

#include "data/column.hpp"
#include "study/results.hpp"

namespace gpcycle {

/// The columns of samples.tsv: the sample table, then the checks.
std::vector<Column> sample_columns(const SampleTable& samples, const Checks& all);

}  // namespace gpcycle
