#pragma once

#include "base/matrix.hpp"
#include "study/gene_source.hpp"
#include "study/sample_table.hpp"

namespace gpcycle {

/// A caller's matrix, with its columns in time order.
class MatrixSource final : public GeneSource {
 public:
  /// Keeps a reference to the values. Throws std::invalid_argument unless they fit the samples.
  MatrixSource(const Matrix& values, const SampleTable& given);

  [[nodiscard]] std::size_t genes() const override { return values_.rows(); }
  [[nodiscard]] std::size_t samples() const override { return columns_.size(); }
  void read(std::size_t first, std::span<double> out) const override;

  /// The table that was given, in time order.
  [[nodiscard]] const SampleTable& table() const { return table_; }

 private:
  const Matrix& values_;
  std::vector<std::size_t> columns_;
  SampleTable table_;
};

}  // namespace gpcycle
