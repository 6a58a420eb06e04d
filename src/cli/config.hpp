#pragma once

#include <string>
#include <vector>

namespace gpcycle {

struct ConfigItem {
  std::string name;
  std::vector<std::string> values;  ///< several for an array
  std::string place;                ///< for a message
};

/// Reads a TOML file whose keys are among `names`, at its top or in a table named `section`.
/// An underscore may stand for a dash.
std::vector<ConfigItem> read_config_file(const std::string& path, const std::string& section,
                                         const std::vector<std::string>& names);

}  // namespace gpcycle
