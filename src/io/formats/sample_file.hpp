#pragma once

#include "io/formats/columns.hpp"
#include "study/results.hpp"

namespace gpcycle {

/// The columns of samples.tsv: the sample table, then the checks.
std::vector<Column> sample_columns(const Results& results);

/// Whether a line is the header of such a file.
bool is_sample_header(std::string_view line);

}  // namespace gpcycle
