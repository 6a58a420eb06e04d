#include "cluster/signals.hpp"

#include <csignal>
#include <initializer_list>

namespace gpcycle {
namespace {

Cancellation stop;

void request_stop(int /*signal*/) { stop.request(); }

}  // namespace

void catch_stop_signals() {
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = request_stop;
    action.sa_flags = static_cast<int>(SA_RESTART | (signal == SIGINT ? SA_RESETHAND : 0));
    sigaction(signal, &action, nullptr);
  }
}

Cancellation& process_stop() { return stop; }

}  // namespace gpcycle
