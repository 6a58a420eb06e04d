#pragma once

#include <nlohmann/json_fwd.hpp>

#include "study/design/analysis_settings.hpp"

namespace gpcycle {

using Json = nlohmann::ordered_json;

/// The keys are the options' names. A key added in a later release needs a default here, so that
/// older journals and results still open.
Json to_json(const AnalysisSettings& settings);
/// The same, with the design and what was learnt from the genome.
Json to_full_json(const AnalysisSettings& settings);
/// From that.
AnalysisSettings settings_from(const Json& json);

/// Indented, and with any text that is not UTF-8 (a file's name can be anything) replaced.
std::string json_text(const Json& json, int indent = 2);

}  // namespace gpcycle
