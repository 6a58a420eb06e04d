#pragma once

#include "base/cancellation.hpp"
#include "base/matrix.hpp"
#include "study/options.hpp"
#include "study/progress.hpp"
#include "study/results.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {

/// Finds the rhythmic genes, with the numbers that `gpcycle run` gives. It works in memory, on
/// threads of its own, and prints nothing.
///
/// `values` has a row for each gene and a column for each sample; one that is not finite is
/// missing. Throws std::invalid_argument for bad input or options, and Cancelled soon after a
/// request to stop. A gene that cannot be fitted gets a status instead.
Results analyse(const Matrix& values, const SampleTable& samples, const Options& options,
                Progress& progress, const Cancellation& cancellation);

Results analyse(const Matrix& values, const SampleTable& samples, const Options& options = {});

}  // namespace gpcycle
