// Fits one simulated series with the installed library, and prints its period and ratio.

#include <cmath>
#include <gpcycle/model/decomposition.hpp>
#include <gpcycle/model/fitter.hpp>
#include <iostream>
#include <numbers>

int main() {
  const std::vector<double> times = gpcycle::even_grid({0, 48}, 25);
  std::vector<double> values(times.size());
  for (std::size_t i = 0; i < times.size(); ++i) {
    values[i] =
        std::cos(2 * std::numbers::pi * times[i] / 25) + 0.1 * std::sin(times[i] * times[i]);
  }

  const gpcycle::Design design(times);
  const gpcycle::Bounds bounds;  // periods of 20 to 28
  const gpcycle::Model model{.domain = gpcycle::default_domain(design.record(), bounds.period)};
  const gpcycle::Series series = gpcycle::standardise(design, values);
  const gpcycle::Fit fit = gpcycle::Fitter(model, bounds, design, {}).fit(series);
  const gpcycle::Ratio ratio = gpcycle::ratio_of(model, series, fit.parameters, 1000, 1);
  std::cout << "period " << fit.parameters.period << "\nratio " << ratio.mean << '\n';
}
