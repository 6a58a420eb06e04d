#include "study/testing/columns.hpp"

#include <algorithm>

namespace gpcycle {

const Column* ResultTable::find(std::string_view column) const {
  const auto found = std::ranges::find(columns, column, &Column::name);
  return found == columns.end() ? nullptr : &*found;
}

Column text_column(std::string name, const std::vector<std::string>& cells) {
  return {std::move(name), {}, [&cells](std::size_t i) -> std::string_view { return cells[i]; }};
}

Column whole_column(std::string name, Numbers number) {
  return {std::move(name), std::move(number), {}, Column::Precision::whole};
}

Column rank_column(const std::vector<std::size_t>& order, std::size_t ranked) {
  std::vector<double> ranks(order.size(), no_value);
  for (std::size_t i = 0; i < ranked; ++i) ranks[order[i]] = static_cast<double>(i + 1);
  return whole_column("rank", [ranks = std::move(ranks)](std::size_t i) { return ranks[i]; });
}

std::string free_name(std::string name, const std::string& prefix,
                      const std::vector<Column>& columns) {
  while (std::ranges::count(columns, name, &Column::name) > 0) name.insert(0, prefix);
  return name;
}

ResultTable table_of(const SampleTable& samples, const Checks& checks) {
  const auto& each = checks.samples;
  std::vector<Column> columns{
      {"sample",
       {},
       [&samples](std::size_t i) -> std::string_view {
         return samples.names.empty() ? std::string_view() : samples.names[i];
       }},
      {"time", [&samples](std::size_t i) { return samples.times[i]; }},
      {"size_factor", [&each](std::size_t i) { return each[i].size_factor; }},
      {"library_size", [&each](std::size_t i) { return each[i].library_size; }},
      {"missing_share", [&each](std::size_t i) { return each[i].missing_share; }},
      {"correlation", [&each](std::size_t i) { return each[i].correlation; }},
      {"noise_ratio", [&each](std::size_t i) { return each[i].noise_ratio; }}};
  for (std::size_t c = 0; c < checks.component_shares.size(); ++c) {
    columns.push_back({"pc" + std::to_string(c + 1),
                       [&each, c](std::size_t i) { return each[i].components[c]; }});
  }
  columns.push_back(whole_column("outlier", [&each](std::size_t i) { return each[i].outlier; }));
  columns.push_back({"sample_weight", [&each](std::size_t i) { return each[i].weight; }});
  std::ptrdiff_t place = 2;
  for (const SampleTable::Column& given : samples.columns) {
    columns.insert(columns.begin() + place++,
                   text_column(free_name(given.name, "given_", columns), given.cells));
  }
  return {"samples", std::move(columns), indices(samples.size())};
}

}  // namespace gpcycle
