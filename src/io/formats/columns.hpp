#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/column.hpp"
#include "io/formats/hdf5.hpp"
#include "io/system/files.hpp"

namespace gpcycle {

/// A comma if the name ends in .csv, and a tab if not.
char delimiter_for(const fs::path& path);

/// Writes the rows in the order given, with NA for no value. Text that a spreadsheet would run as
/// a formula gets an apostrophe in front.
void write_delimited(PendingFile& file, const std::vector<Column>& columns,
                     std::span<const std::size_t> rows, char delimiter = '\t');

/// Writes the first `rows` rows as a whole file.
void write_table(const fs::path& path, const std::vector<Column>& columns, std::size_t rows);

/// Writes each column as a dataset, with its text exactly as it is and -1 for no whole number.
void write_datasets(const hdf5::Group& group, const std::vector<Column>& columns,
                    std::span<const std::size_t> rows);

}  // namespace gpcycle
