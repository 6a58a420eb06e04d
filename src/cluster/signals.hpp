#pragma once

#include "base/cancellation.hpp"

namespace gpcycle {

/// From now on USR1, TERM and INT ask for a clean stop. A second INT ends the process at once.
void catch_stop_signals();

/// What those signals request.
Cancellation& process_stop();

}  // namespace gpcycle
