#include "data/sample_columns.hpp"

#include <algorithm>

namespace gpcycle {

std::vector<Column> sample_columns(const SampleTable& samples, const Checks& all) {
  const auto& checks = all.samples;
  const auto check = [&](const char* name, double SampleCheck::*field) {
    return Column{name, [&checks, field](std::size_t i) { return checks[i].*field; }};
  };
  std::vector<Column> own{check("size_factor", &SampleCheck::size_factor),
                          check("library_size", &SampleCheck::library_size),
                          check("missing_share", &SampleCheck::missing_share),
                          check("correlation", &SampleCheck::correlation),
                          check("noise_ratio", &SampleCheck::noise_ratio)};
  for (std::size_t c = 0; c < all.component_shares.size(); ++c) {
    own.push_back({"pc" + std::to_string(c + 1),
                   [&checks, c](std::size_t i) { return checks[i].components[c]; }});
  }
  own.push_back({"outlier",
                 [&checks](std::size_t i) { return checks[i].outlier ? 1 : 0; },
                 {},
                 Column::Precision::whole});

  std::vector<Column> columns{text_column("sample", samples.names),
                              {"time", [&samples](std::size_t i) { return samples.times[i]; }}};
  for (const SampleTable::Column& column : samples.columns) {
    std::string name = column.name;
    while (std::ranges::count(own, name, &Column::name) +
               std::ranges::count(columns, name, &Column::name) >
           0) {
      name.insert(0, "given_");
    }
    columns.push_back(text_column(name, column.cells));
  }
  columns.insert(columns.end(), own.begin(), own.end());
  return columns;
}

}  // namespace gpcycle
