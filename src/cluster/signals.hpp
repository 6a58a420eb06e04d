#pragma once

namespace gpcycle {

/// From now on USR1, TERM and INT ask for a clean stop. A second INT ends the process at once.
void catch_stop_signals();
bool stop_requested();

}  // namespace gpcycle
