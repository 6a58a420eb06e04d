#pragma once

#include <cstdint>
#include <string_view>

namespace gpcycle {

/// FNV-1a with a final mix. Unlike std::hash, it is the same with every standard library.
constexpr std::uint64_t stable_hash(std::string_view bytes) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char c : bytes) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3U;
  hash = (hash ^ hash >> 32U) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 29U;
}

}  // namespace gpcycle
