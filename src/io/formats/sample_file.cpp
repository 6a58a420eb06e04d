#include "io/formats/sample_file.hpp"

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
  own.push_back({"outlier", [&checks](std::size_t i) { return checks[i].outlier ? 1 : 0; }});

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

void write_sample_sheet(const fs::path& path, const SampleTable& samples) {
  std::vector<Column> columns{text_column("sample", samples.names),
                              {"time", [&samples](std::size_t i) { return samples.times[i]; }}};
  columns.back().precision = Column::Precision::full;
  for (const SampleTable::Column& column : samples.columns) {
    columns.push_back(text_column(column.name, column.cells));
  }
  const std::vector<std::string> units(samples.size(), samples.time_unit);
  if (!samples.time_unit.empty()) columns.push_back(text_column("time_unit", units));
  write_table(path, columns, samples.size());
}

bool is_sample_header(std::string_view line) {
  return line.starts_with("sample\ttime\t") &&
         line.ends_with("\tnoise_ratio\tpc1\tpc2\tpc3\toutlier");
}

}  // namespace gpcycle
