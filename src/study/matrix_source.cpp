#include "study/matrix_source.hpp"

#include "base/errors.hpp"
#include "model/estimates.hpp"

namespace gpcycle {

MatrixSource::MatrixSource(const Matrix& values, const SampleTable& given) : values_(values) {
  if (static_cast<std::size_t>(values.cols()) != given.size()) {
    refuse(
        "the values have {} but the sample table has {}. Put genes in rows, and samples in columns",
        counted(values.cols(), "column"), counted(given.size(), "time"));
  }
  if (values.rows() == 0 || static_cast<std::size_t>(values.rows()) > limits::genes) {
    refuse("{} genes are outside the limits of 1 and {}", values.rows(), limits::genes);
  }
  columns_ = given.time_order();
  table_ = given.rows(columns_);
}

void MatrixSource::read(std::size_t first, std::span<double> out) const {
  auto next = out.begin();
  for (auto gene = static_cast<Index>(first); next != out.end(); ++gene) {
    for (const std::size_t column : columns_) {
      const double value = values_(gene, static_cast<Index>(column));
      *next++ = std::isfinite(value) ? value : no_value;
    }
  }
}

}  // namespace gpcycle
