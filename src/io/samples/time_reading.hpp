#pragma once

#include "io/samples/samples.hpp"
#include "io/samples/time_label.hpp"

// What a row of sample names means as a whole, where one name alone could mean several things.
namespace gpcycle {

/// Reads ".1", ".2", ".3" as replicates where they count the samples of each time. Returns a note
/// on the reading taken, or nothing if no label has a fraction.
std::string resolve_fractions(std::vector<TimeLabel>& labels);

/// Sets the samples' times and unit: hours, if the labels use several units.
void convert_units(const std::vector<TimeLabel>& labels, const std::string& unit, Samples& samples);

/// Moves later days on by 24 h where the clock restarts each day.
void unwrap_days(const std::vector<TimeLabel>& labels, Repeats repeats, const std::string& place,
                 Samples& samples);

/// Refuses names that differ in more than time and replicate, as two genotypes do.
void require_one_condition(const std::vector<TimeLabel>& labels, const Samples& samples,
                           const std::string& place);

}  // namespace gpcycle
