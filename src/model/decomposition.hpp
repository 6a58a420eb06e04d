#pragma once

#include <span>
#include <vector>

#include "model/estimates.hpp"
#include "model/series.hpp"
#include "model/settings.hpp"

// These functions throw std::invalid_argument if an argument breaks the rules of its type, if the
// series has no value, or if there are no starts or draws.
namespace gpcycle {

/// A curve with its pointwise posterior SD.
struct Band {
  std::vector<double> mean, sd;

  [[nodiscard]] double low(std::size_t i) const;
  [[nodiscard]] double high(std::size_t i) const;
  static constexpr double z95 = 1.959964;
};

/// A fitted process and its two parts. Their means add up; their SDs do not.
struct Decomposition {
  Band whole, periodic, aperiodic;
};

class Posterior;

/// On the scale that the series was fitted on.
Decomposition decompose(const Posterior& posterior);

/// In the units of the data. The series' mean goes to the aperiodic part.
Decomposition decompose(const Model& model, const Series& series, const Parameters& parameters,
                        std::span<const double> grid);

/// Multi-start maximum likelihood for one series on its own.
Fit fit_single(const Model& model, const Bounds& bounds, const Series& series, int starts,
               std::uint64_t seed);

/// The periodicity ratio of one series on its own.
Ratio ratio_of(const Model& model, const Series& series, const Parameters& parameters, int draws,
               std::uint64_t seed);

}  // namespace gpcycle
