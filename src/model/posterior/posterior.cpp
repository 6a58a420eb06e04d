#include "model/posterior/posterior.hpp"

#include "model/posterior/dense_posterior.hpp"
#include "model/posterior/linear_posterior.hpp"

namespace gpcycle {

std::unique_ptr<Posterior> posterior_of(const Model& model, const Series& series,
                                        const Parameters& parameters, Times grid) {
  // A filter cannot do without noise.
  if (series.times.size() > 100 && parameters.noise_variance > 0)
    return std::make_unique<LinearPosterior>(model, series, parameters, grid);
  return std::make_unique<DensePosterior>(model, series, parameters, grid);
}

}  // namespace gpcycle
