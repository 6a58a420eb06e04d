#pragma once

#include "io/samples/time_source.hpp"

// Accounts for every column of the roster. One that varies and has no other explanation is a
// condition.
namespace gpcycle {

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

}  // namespace gpcycle
