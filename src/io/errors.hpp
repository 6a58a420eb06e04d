#pragma once

#include <fmt/format.h>

#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gpcycle {

/// Refuses bad input or options, for exit status 2. Give the place, the cause and the remedy.
template <typename... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw std::invalid_argument(fmt::format(message, std::forward<Arguments>(arguments)...));
}

/// A user's text, quoted, shortened and without control characters, to stand in a message.
std::string shown(std::string_view text);

/// Runs `read`, and refuses the file if memory runs out meanwhile.
template <typename Read>
auto within_memory(const std::string& name, Read read) {
  try {
    return read();
  } catch (const std::bad_alloc&) {
    refuse("{}: too large for the memory available. Allow more memory, or split the file", name);
  }
}

/// The stated limits, which docs/input.md lists.
namespace limits {
constexpr std::size_t genes = 10'000'000;
constexpr std::size_t samples = 5'000;
constexpr std::size_t times = 500;
constexpr std::size_t cells = 300'000'000;
constexpr std::size_t cell_bytes = 1'000'000;
constexpr std::size_t id_bytes = 10'000;
constexpr std::size_t line_bytes = 32'000'000;
constexpr std::size_t text_bytes = 2'000'000'000;
constexpr std::size_t sheet_bytes = 500'000'000;
constexpr std::size_t series_points = 3'000;
constexpr int draws = 1'000'000;
constexpr int harmonics = 100;
constexpr int starts = 2'000;
constexpr int threads = 1'024;
}  // namespace limits

}  // namespace gpcycle
