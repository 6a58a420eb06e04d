#pragma once

#include "base/matrix.hpp"

namespace gpcycle {

inline Vector centred(std::span<const double> values) {
  return as_vector(values).array() - as_vector(values).mean();
}

}  // namespace gpcycle
