#pragma once

#include "io/cells/frame.hpp"
#include "io/samples/roster.hpp"

// Headers of several rows.
namespace gpcycle {

/// Adds to the frame's header the rows above and below it that also head its columns.
void stack_header_rows(Frame& frame, const SampleOptions& options);

/// The text that a header row starts with, before its cells for the columns of values.
std::string row_title(const Frame& frame, std::size_t row);

/// A header row's cells in these columns. One before a run of empty cells stands for them all.
Cells header_cells(const Frame& frame, std::size_t row, const std::vector<std::size_t>& columns);

/// These columns as samples. Rows with a title such as "Genotype" describe them, and the others
/// together name them.
Roster roster_of_header(const Frame& frame, std::vector<std::size_t> columns,
                        const SampleOptions& options);

}  // namespace gpcycle
