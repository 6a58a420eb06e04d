#pragma once

#include <memory>

#include "data/dataset.hpp"
#include "io/cells/frame.hpp"
#include "io/cells/numbers.hpp"
#include "io/samples/samples.hpp"

namespace gpcycle {

enum class Layout { automatic, genes_in_rows, times_in_rows, long_form };

struct TableOptions {
  FileOptions file;
  NumberOptions numbers;
  SampleOptions samples;
  Layout layout = Layout::automatic;
  std::string id_column{};  ///< a title, or a position from 1
  std::string layer{};      ///< of an AnnData
};

/// Reads a time course in any of the layouts of docs/input.md.
std::unique_ptr<Table> read_table(const std::string& path, const TableOptions& options);
std::unique_ptr<Table> interpret_table(const Grid& grid, TableOptions options);

// A reader for each layout. Each fills the table's ids, samples, values and annotation.
void read_genes_in_rows(const Frame& frame, const TableOptions& options, Table& table);
void read_times_in_rows(const Frame& frame, const TableOptions& options, Table& table);
void read_long_form(const Frame& frame, const TableOptions& options, Table& table);

/// Whether the frame has a column of ids that repeat, one of values, and one of times or samples.
bool is_long_form(const Frame& frame, const TableOptions& options);

/// Takes the sample table and its notes.
void adopt_samples(const Samples& samples, Catalogue& catalogue);
void add_notes(const std::vector<std::string>& notes, Catalogue& catalogue);
/// Swaps the ids with the annotation that --id-column names, if it names any.
void take_ids_from(const std::string& choice, const std::string& file_name, Catalogue& catalogue);
}  // namespace gpcycle
