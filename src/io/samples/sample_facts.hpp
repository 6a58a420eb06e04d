#pragma once

#include "io/samples/samples.hpp"

// What is known of samples besides their times.
namespace gpcycle {

/// For each name, the subject that a part of it stands for, as in "subject3_ZT4" or "P3_ZT4".
/// Empty unless every name has one, and the subjects recur.
std::vector<std::string> subjects_in(const std::vector<std::string>& names);

/// A column of numbers if every cell that is not missing is one, and otherwise of words.
SampleTable::Column typed_column(std::string name, std::vector<std::string> cells);

/// The samples with a column for each of their facts, and one
/// for any subjects in their names.
SampleTable table_of(const Samples& samples);

}  // namespace gpcycle
