// Preloaded, it hides the processor's best instruction set from Highway.
#include <hwy/targets.h>

namespace {

// A better set has a lower bit. Those that gpcycle does not use go with the best that it does.
[[gnu::constructor]] void hide_the_best_set() {
  const auto used = hwy::SupportedTargets() & (HWY_AVX3 | HWY_AVX2 | HWY_SSE4);
  if (used != 0) hwy::DisableTargets(2 * (used & -used) - 1);
}

}  // namespace
