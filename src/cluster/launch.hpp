#pragma once

namespace gpcycle {

/// How this process was started, as far as a launcher's variables tell without starting MPI.
struct Launch {
  static Launch of_this_process();

  bool by_launcher = false;  ///< mpirun, or srun with an MPI plug-in
  bool several = false;      ///< there are other ranks, or may be
  int rank = 0;
  /// srun started several tasks with no plug-in, so they cannot reach each other.
  bool isolated_tasks = false;
};

}  // namespace gpcycle
