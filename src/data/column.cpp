#include "data/column.hpp"

#include <algorithm>
#include <numeric>

namespace gpcycle {

Column text_column(std::string name, const std::vector<std::string>& cells) {
  return {std::move(name), {}, [&cells](std::size_t i) -> std::string_view { return cells[i]; }};
}

std::vector<std::size_t> first_rows(std::size_t count) {
  std::vector<std::size_t> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

void add_annotation(const Catalogue& catalogue, std::vector<Column>& columns) {
  for (const TextColumn& annotation : catalogue.annotation) {
    std::string name = annotation.name;
    while (name == "data" || std::ranges::count(columns, name, &Column::name) > 0)
      name.insert(0, "annotation_");
    columns.push_back(text_column(name, annotation.cells));
  }
}

}  // namespace gpcycle
