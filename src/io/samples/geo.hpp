#pragma once

#include "io/cells/grid.hpp"
#include "io/samples/roster.hpp"

// GEO's series matrix files, which describe their samples in rows that start with !Sample_.
namespace gpcycle {

bool is_series_matrix(const Grid& grid);

/// Refuses a series matrix that is cut short, or has no values.
void require_matrix_table(const Grid& grid);

/// The samples in these columns, named by their titles, with a column for each characteristic.
Roster geo_samples(const Grid& grid, const std::vector<std::size_t>& columns);

}  // namespace gpcycle
