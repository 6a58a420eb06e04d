#pragma once

#include "model/kernel_table.hpp"
#include "model/screen.hpp"

namespace gpcycle {

/// Multi-start maximum likelihood for series that share a design. It holds all that does not
/// depend on the data, and threads may share it.
class Fitter {
 public:
  Fitter(const Model& model, const Bounds& bounds, const Design& design, const FitOptions& options);

  /// Whether searches read the kernel table. If not they use the exact, slower evaluator.
  [[nodiscard]] bool tabulated() const { return table_.has_value(); }

  /// The deviance reported is always the exact one.
  [[nodiscard]] Fit fit(const Series& series) const;

 private:
  Coordinates coordinates_;
  bool prune_;
  Screen screen_;
  std::optional<KernelTable> table_;
};

/// One exact local search from `start`.
Fit refine(const Model& model, const Bounds& bounds, const Series& series, const Parameters& start);

}  // namespace gpcycle
