#pragma once

#include <memory>

#include "io/cells/frame.hpp"
#include "io/cells/numbers.hpp"
#include "io/samples/samples.hpp"
#include "io/tables/dataset.hpp"

namespace gpcycle {

enum class Layout { automatic, genes_in_rows, times_in_rows, long_form };

struct TableOptions {
  FileOptions file;
  NumberOptions numbers;
  SampleOptions samples;
  Layout layout = Layout::automatic;
};

/// Reads a time course in any of the layouts of docs/input.md.
std::unique_ptr<Table> read_table(const std::string& path, const TableOptions& options);
std::unique_ptr<Table> interpret_table(const Grid& grid, const TableOptions& options);

// A reader for each layout. Each fills the table's ids, samples, values and annotation.
void read_genes_in_rows(const Frame& frame, const TableOptions& options, Table& table);
void read_times_in_rows(const Frame& frame, const TableOptions& options, Table& table);
void read_long_form(const Frame& frame, const TableOptions& options, Table& table);

/// The columns of a long-form table, if the frame is one.
struct LongColumns {
  std::size_t gene, time, value;
};
std::optional<LongColumns> find_long_columns(const Frame& frame, const SampleOptions& options);

/// These columns as samples named by the header.
std::vector<SampleCandidate> column_candidates(const Frame& frame,
                                               std::span<const std::size_t> columns);

/// The column whose title says that it holds times.
std::optional<std::size_t> titled_time_column(const Frame& frame);

/// The sample of a row, named by the cells that describe it and by its time.
SampleCandidate describe_sample(const Frame& frame, std::size_t row,
                                const std::vector<std::size_t>& descriptions,
                                std::size_t time_column, const SampleOptions& options);

/// Takes the samples' names, times, facts and notes.
void adopt_samples(const Samples& samples, Catalogue& catalogue);
void add_notes(const std::vector<std::string>& notes, Catalogue& catalogue);
/// Names the genes that have no id, notes repeated ids, and refuses overlong ones.
void check_ids(Catalogue& catalogue, const std::string& name);
/// Refuses a time course with no genes, or past the limits.
void check_size(std::size_t genes, std::size_t samples, const std::string& name);

}  // namespace gpcycle
