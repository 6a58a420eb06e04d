#include "io/formats/sample_file.hpp"

namespace gpcycle {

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
