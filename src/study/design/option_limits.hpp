#pragma once

#include "base/limits.hpp"
#include "kernel/shape.hpp"

namespace gpcycle::allowed {

/// The values that an option may take, for the library's check and the front ends' alike.
constexpr Range lengths{limits::shortest_length, limits::longest_length}, noise_variance{1e-8, 10},
    times{-1e12, 1e12}, share{0, 1}, amount{0, 1e12}, harmonics{1, limits::harmonics},
    starts{1, limits::starts}, draws{2, limits::draws}, factors{0, limits::factors},
    threads{1, limits::threads};

}  // namespace gpcycle::allowed
