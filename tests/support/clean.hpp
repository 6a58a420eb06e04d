#pragma once

#include "model/series.hpp"
#include "model/settings.hpp"
#include "support/reference.hpp"

namespace gpcycle::test {

/// The twelve simulated genes of inputs/clean.tsv, with their reference values.
struct Clean {
  struct Gene {
    Series series;
    Parameters parameters;
    Row expected;
  };

  Clean() {
    const auto fits = read_rows("clean.fits.tsv");
    for (const Row& row : read_rows("inputs/clean.tsv")) {
      std::vector<double> values;
      values.reserve(design.times.size());
      for (const double time : design.times)
        values.push_back(row.at(std::to_string(std::lround(time))));
      const Row& fit = fits.at(genes.size());
      genes.push_back({standardise(design, values),
                       {fit.at("variance_periodic"), fit.at("lengthscale_periodic"),
                        fit.at("variance_aperiodic"), fit.at("lengthscale_aperiodic"),
                        fit.at("noise_variance"), fit.at("period")},
                       fit});
    }
  }

  Design design{even_grid({26, 74}, 13)};
  Model model{.domain = {26, 74}};
  std::vector<Gene> genes;
};

}  // namespace gpcycle::test
