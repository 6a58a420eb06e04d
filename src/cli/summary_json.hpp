#pragma once

#include "data/finished.hpp"
#include "io/formats/settings_json.hpp"

namespace gpcycle {

/// All of summary.json but the figures of one execution. `given` has each option's value as text.
Json summary_json(const Finished& finished,
                  const std::vector<std::pair<std::string, std::string>>& given);

}  // namespace gpcycle
