#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <new>
#include <stdexcept>
#include <string>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace gpcycle {

/// Refuses bad input or options, for exit status 2. Give the place, the cause and the remedy.
template <typename... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw std::invalid_argument(fmt::format(message, std::forward<Arguments>(arguments)...));
}

/// Runs `read`, and refuses the file if memory runs out meanwhile.
template <typename Read>
auto within_memory(const std::string& name, Read read) {
  try {
    return read();
  } catch (const std::bad_alloc&) {
    refuse("{}: too large for the memory available. Allow more memory, or split the file", name);
  }
}

}  // namespace gpcycle
