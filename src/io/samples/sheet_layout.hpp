#pragma once

#include <optional>
#include <set>

#include "io/cells/frame.hpp"
#include "io/samples/name_index.hpp"

namespace gpcycle {

// Where in a sample sheet the samples' names are.

/// The sample that each row of a sheet names in one column.
struct NamedRows {
  NamedRows(const Frame& frame, std::size_t column, const NameIndex& index);

  std::vector<std::optional<NameIndex::Match>> matches;
  std::set<std::size_t> samples;
  std::size_t rows = 0, whole = 0;
};

/// The column that names the most samples.
std::size_t column_of_names(const Frame& frame, const NameIndex& index);

/// The numbers of rows or tubes may name the samples too, in another order. Then the titles decide.
std::size_t best_titled(const Frame& frame, std::size_t fullest, const NameIndex& index,
                        Cells& notes);

/// All but those of times or replicates, which may match a header of numbers by chance.
std::vector<NamedRows> columns_that_may_name(const Frame& frame,
                                             const std::vector<SampleCandidate>& samples);

/// How many samples the fullest column names.
std::size_t samples_named(const Grid& grid, const std::vector<SampleCandidate>& samples);

/// Some sheets have a column for each sample, as GEO's own do.
std::optional<Grid> turned_if_across(const Grid& grid, const std::vector<SampleCandidate>& samples);

}  // namespace gpcycle
