#pragma once

#include "io/formats/settings_json.hpp"
#include "report/comparison_summary.hpp"
#include "report/summary.hpp"

namespace gpcycle {

/// The fields of summary.json that describe the results.
Json to_json(const Summary& summary);
Json to_json(const ComparisonSummary& summary);

}  // namespace gpcycle
