#pragma once

#include <stdexcept>

namespace gpcycle {

/// Checks an argument of the library. `expectation` says what it must be.
inline void require(bool holds, const char* expectation) {
  if (!holds) throw std::invalid_argument(expectation);
}

}  // namespace gpcycle
