#pragma once

#include "io/cells/grid.hpp"
#include "io/samples/roster.hpp"
#include "io/samples/samples.hpp"
#include "io/samples/time_source.hpp"

namespace gpcycle {

// The steps that find_samples() takes with a roster, each in a file of its own.

// Tables with several columns for each sample, such as MaxQuant's "Peptides ZT4" and "LFQ intensity
// ZT4". The measure is `chosen`, or else the best of MaxQuant's and FragPipe's that is there.

/// Lets the columns of the measure answer to their samples' names alone.
void name_measured_samples(Roster& roster, const std::string& chosen);

/// Leaves out the other measures of the same samples.
void keep_one_measure(Roster& roster, const std::string& chosen);

/// Adds the columns of the --samples sheet, or of a GEO series matrix, to the roster, before its
/// own. Samples that the sheet omits are left out. With `lists_others` the sheet also serves other
/// files, and the caller accounts for its samples that this one lacks.
void join_sample_sheet(Roster& roster, const Grid& grid, bool lists_others);

/// The part of a sheet that lists the samples: all of it, the table under a form's fields, or the
/// [Data] section of Illumina's.
Grid part_with_samples(Grid sheet);

/// Returns a note on the samples of a sheet that the data lack. Refuses them if the sheet omits
/// others, since a name is then likely to be misspelt.
std::string account_for_absent(const Cells& absent, const Cells& unlisted,
                               const std::string& place);

/// Whether one column of the sheet has a name of these samples in most of its rows, or has most of
/// their names.
bool sheet_lists_samples(const Grid& grid, const Roster& roster);
/// The share of the samples whose names one column of the sheet has.
double share_in_sheet(const Grid& grid, const Roster& roster);

// --window and --columns. A sample is kept if its name matches any pattern for names, and if it
// matches one of the values given for each column, as in genotype=WT.

/// Applies the patterns that match a name, or a value of the roster's columns. Returns the others.
std::vector<std::string> select_samples(Roster& roster, const std::vector<std::string>& patterns);

/// Keeps the samples whose times lie in the window, its ends included.
void select_window(Roster& roster, Range window);

/// Accounts for patterns that matched nothing in the end.
void report_unmatched(Roster& roster, const std::vector<std::string>& unmatched,
                      bool others_matched);

/// Refuses several conditions: lists them, and gives a pattern that keeps all of the first.
/// `all` has every candidate, chosen or not.
[[noreturn]] void refuse_conditions(const Roster& roster, const std::vector<SampleCandidate>& all,
                                    bool is_split);

// Accounts for every column of the roster. One that varies and has no other explanation is a
// condition.

/// Gives their roles to the columns that --subject and --covariate name.
void take_named_roles(Roster& roster, const SampleOptions& options);

/// Adds a column for each part of the names, and of the text around the times, that varies.
void add_name_parts(Roster& roster, const TimeSource& source, const SampleOptions& options);

/// Gives a role to every column that has none.
void assign_roles(Roster& roster, const TimeSource& source, const SampleOptions& options);

/// The columns of conditions that each tell more samples apart than those before them.
std::vector<const SampleColumn*> condition_columns(const Roster& roster);

/// Each sample's condition: its cells in those columns, joined.
Cells conditions_of(const Roster& roster);

/// Makes a column of the dates that stand before clock times, as in "2024-05-14 9 am CEST", which
/// cannot be read whole.
void take_dates_from_clocks(Roster& roster, const TimeSource& source);

/// Sets each sample's day, if the times are those of one day and a column tells days apart.
void find_days(Roster& roster, const SampleOptions& options, TimeSource& source);

/// Moves the samples of later days on by 24 h a day: by their `day`, or else where the clock
/// restarts in the table's order. Refuses a restart that could as well be a set of replicates.
/// Returns whether the table's order was used.
bool place_days(Roster& roster, const Levels& conditions, const TimeSource& source,
                Repeats repeats);

/// The roster as a sample table, in its own order: `condition` if there are several, `subject`,
/// and then the other columns. A column is of numbers if every cell that is not missing is one.
SampleListing listing_of(const Roster& roster);

// What the parts of sample names stand for, besides the time.

/// Each has a cell for each sample, or none if the names have no such part that varies.
struct NameParts {
  Cells day, subject, replicate;
  Cells rest;  ///< what nothing explains, and so may be a condition
  /// A part, such as "WT2", that was read as a replicate although no word says so.
  std::string assumed;
};

/// Takes apart the text before and after each time. `times` has a level for each sample's time.
/// With `assume`, numbers and letters that count off samples are replicates; without it, only those
/// after a word such as "rep".
NameParts split_names(const std::vector<TimeLabel>& labels, const Levels& times, bool assume);

/// The same for the names of files that each hold several times.
NameParts split_file_names(const Cells& names);

// GEO's series matrix files, which describe their samples in rows that start with !Sample_.

bool is_series_matrix(const Grid& grid);

/// Refuses a series matrix that is cut short, or has no values.
void require_matrix_table(const Grid& grid);

/// The samples in these columns, named by their titles, with a column for each characteristic.
Roster geo_samples(const Grid& grid, const std::vector<std::size_t>& columns);

}  // namespace gpcycle
