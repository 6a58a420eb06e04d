#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/column.hpp"
#include "io/formats/hdf5.hpp"
#include "io/system/files.hpp"
#include "study/task.hpp"

namespace gpcycle {

/// A comma if the name ends in .csv, and a tab if not.
char delimiter_for(const fs::path& path);

/// Writes the rows in the order given, as lines_of() does.
void write_delimited(PendingFile& file, const std::vector<Column>& columns,
                     std::span<const std::size_t> rows, char delimiter = '\t');

/// Writes the first `rows` rows as a whole file.
void write_table(const fs::path& path, const std::vector<Column>& columns, std::size_t rows);

/// Does a task of the kind Work::format.
std::string format_rows(const Task& task);

/// Sees to all of a dealer's tasks, wherever there are hands free.
using Hands = std::function<void(const Executor&, Dealer&)>;

/// Writes a table both as tab-separated text, which `hands` format, and as a dataset for each
/// column in a group of `h5`, with its text exactly as it is and -1 for no whole number.
void write_text_and_datasets(PendingFile& file, const PendingFile& h5, const hdf5::Group& group,
                             const std::vector<Column>& columns, std::span<const std::size_t> rows,
                             const Hands& hands);

}  // namespace gpcycle
