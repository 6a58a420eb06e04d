#pragma once

#include <numbers>

namespace gpcycle {

constexpr double two_pi = 2 * std::numbers::pi;

}  // namespace gpcycle
