#pragma once

#include "study/comparison.hpp"

namespace gpcycle {

/// The third stage of a comparison: q-values, the ranking, categories and the chance of each
/// rhythm. With `weighted`, p-values are weighted by the genes' means.
void call_differences(Comparison& comparison, bool weighted);

}  // namespace gpcycle
