#pragma once

#include <new>
#include <optional>

#include "base/cancellation.hpp"

namespace gpcycle {

/// Runs work on one gene, which returns an optional, and gives nothing if it throws. A stop or a
/// lack of memory is let through: it says nothing of the gene, and the run can be resumed.
template <typename Work>
auto attempt(Work work) -> decltype(work()) {
  try {
    return work();
  } catch (const Cancelled&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

}  // namespace gpcycle
