#pragma once

#include "model/likelihood.hpp"
#include "model/markov/filter.hpp"

namespace gpcycle {

/// trial_deviance() of one series, in time that is linear in its length.
class LinearDeviance {
 public:
  LinearDeviance(const Model& model, const Series& series);

  double operator()(const Parameters& parameters, Parameters* gradient = nullptr) const;

 private:
  Model model_;
  Series series_;
  Sampling sampling_;
  ReplicateTerm replicates_;
};

}  // namespace gpcycle
