#pragma once

#include <nlohmann/json_fwd.hpp>

#include "study/comparison/plan.hpp"

namespace gpcycle {

using Json = nlohmann::ordered_json;

/// The keys are the options' names. A key added in a later release needs a default here, so that
/// older journals and results still open.
Json to_json(const AnalysisSettings& settings);
/// The same, with the nuisance and what was learnt from the genome.
Json to_full_json(const AnalysisSettings& settings);
/// From either.
AnalysisSettings analysis_settings_from(const Json& json);

/// The same three for a comparison, which has none of the fit's settings.
Json to_json(const ComparisonSettings& settings);
Json to_full_json(const ComparisonSettings& settings);
ComparisonSettings comparison_settings_from(const Json& json);

/// Indented, and with any text that is not UTF-8 (a file's name can be anything) replaced.
std::string json_text(const Json& json, int indent = 2);

}  // namespace gpcycle
