#pragma once

#include <memory>

#include "model/series.hpp"
#include "model/settings.hpp"

namespace gpcycle {

/// Multi-start maximum likelihood for series that share a design. It holds all that does not
/// depend on the data. Threads may share it, and copies are cheap.
/// It throws std::invalid_argument if an argument breaks the rules of its type.
class Fitter {
 public:
  Fitter(const Model& model, const Bounds& bounds, const Design& design, const FitOptions& options);

  /// Whether searches read the kernel table. If not they use an exact evaluator, which is
  /// slower unless the record is long.
  [[nodiscard]] bool tabulated() const;

  /// The series must be of the same design, and have a value. The deviance reported is always
  /// the exact one.
  [[nodiscard]] Fit fit(const Series& series) const;

 private:
  struct Shared;
  std::shared_ptr<const Shared> shared_;
};

/// One exact local search from `start`, or from the nearest point within the bounds.
Fit refine(const Model& model, const Bounds& bounds, const Series& series, const Parameters& start);

}  // namespace gpcycle
