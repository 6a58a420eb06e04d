#pragma once

#include "io/samples/roster.hpp"

// --window and --columns. A sample is kept if its name matches any pattern for names, and if it
// matches one of the values given for each column, as in genotype=WT.
namespace gpcycle {

/// Applies the patterns that match a name, or a value of the roster's columns. Returns the others.
std::vector<std::string> select_samples(Roster& roster, const std::vector<std::string>& patterns);

/// Keeps the samples whose times lie in the window, its ends included.
void select_window(Roster& roster, Range window);

/// Accounts for patterns that matched nothing in the end.
void report_unmatched(Roster& roster, const std::vector<std::string>& unmatched,
                      bool others_matched);

/// Refuses several conditions: lists them, and gives a pattern that keeps all of the first.
/// `all` has every candidate, chosen or not.
[[noreturn]] void refuse_conditions(const Roster& roster, const std::vector<SampleCandidate>& all);

}  // namespace gpcycle
