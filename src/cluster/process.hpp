#pragma once

#include "base/cancellation.hpp"

namespace gpcycle {

// How this process was started, how it is asked to stop, and what it uses.

/// How this process was started, as far as a launcher's variables tell without starting MPI.
struct Launch {
  static Launch of_this_process();

  bool by_launcher = false;  ///< mpirun, or srun with an MPI plug-in
  bool several = false;      ///< there are other ranks, or may be
  int rank = 0;
  /// srun started several tasks with no plug-in, so they cannot reach each other.
  bool isolated_tasks = false;
};

/// From now on USR1, TERM and INT ask for a clean stop. A second INT ends the process at once.
void catch_stop_signals();

/// What those signals request.
Cancellation& process_stop();

/// The most memory that this process has held.
double megabytes_at_peak();

/// The processor time that the calling thread has used.
double thread_seconds();

/// Has the allocator keep blocks of a few megabytes for reuse. A long record frees and takes such
/// blocks at every step, and fresh pages would cost a fifth of its time.
void keep_freed_memory();

}  // namespace gpcycle
