#include "bindings/common/outcome.hpp"

#include <cmath>

namespace gpcycle::bindings {

DataFrame frame_of(const ResultTable& table) {
  using Kind = FrameColumn::Kind;
  DataFrame frame;
  for (const Column& column : table.columns) {
    const Kind kind = column.text                                    ? Kind::texts
                      : column.precision == Column::Precision::whole ? Kind::wholes
                                                                     : Kind::numbers;
    FrameColumn& filled = frame.emplace_back(FrameColumn{column.name, kind});
    for (const std::size_t row : table.rows) {
      if (column.text) {
        filled.texts.emplace_back(column.text(row));
      } else {
        const double number = column.number(row);
        filled.numbers.push_back(std::isfinite(number) ? number : NAN);
      }
    }
  }
  return frame;
}

}  // namespace gpcycle::bindings
