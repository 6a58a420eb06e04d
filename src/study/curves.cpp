#include "study/curves.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace gpcycle {

void pack_curves(const GeneCurves& curves, std::span<char> out) {
  const auto& [whole, periodic, aperiodic] = curves.parts;
  char* next = out.data();
  for (const auto* curve : {&whole.mean, &whole.sd, &periodic.mean, &periodic.sd, &aperiodic.mean,
                            &aperiodic.sd, &curves.rhythm}) {
    const auto [low, high] = std::ranges::minmax(*curve);
    const std::array scale{static_cast<float>(low), static_cast<float>((high - low) / 255)};
    std::memcpy(next, scale.data(), sizeof scale);
    next += sizeof scale;
    const double density = high - low > 1e-30 ? 255 / (high - low) : 0;
    const double start = low - (density > 0 ? 0.5 / density : 0);
    for (const double value : *curve) {
      *next++ = static_cast<char>(static_cast<unsigned char>((value - start) * density));
    }
  }
}

}  // namespace gpcycle
