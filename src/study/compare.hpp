#pragma once

#include "base/cancellation.hpp"
#include "base/matrix.hpp"
#include "study/comparison.hpp"
#include "study/options.hpp"
#include "study/progress.hpp"

namespace gpcycle {

/// Finds the genes whose rhythms differ between conditions, with the numbers that `gpcycle compare`
/// gives. The samples need the column that Options::condition names. Otherwise it is as analyse():
/// options of the paper's fit and of the reference are not used.
Comparison compare(const Matrix& values, const SampleTable& samples, const Options& options,
                   Progress& progress, const Cancellation& cancellation);

Comparison compare(const Matrix& values, const SampleTable& samples, const Options& options = {});

}  // namespace gpcycle
