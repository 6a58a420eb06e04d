#pragma once

#include "io/tables/table.hpp"

namespace gpcycle {

/// How the table lies. Refuses one that could lie either way, and notes a guess.
Layout find_layout(const Frame& frame, const TableOptions& options,
                   std::vector<std::string>& notes);

/// Whether the header is really the first time's values: a time and then numbers that are not
/// times.
bool header_is_a_sample(const Frame& frame, const TableOptions& options);

/// Whether the header is really the first gene's values.
bool header_is_a_gene(const Frame& frame);

/// Whether the first column could be the times, whatever its title.
bool first_column_could_be_times(const Frame& frame);

}  // namespace gpcycle
