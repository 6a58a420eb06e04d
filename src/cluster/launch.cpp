#include "cluster/launch.hpp"

#include <cstdlib>
#include <initializer_list>
#include <optional>

namespace gpcycle {
namespace {

// The first of these variables that is set.
std::optional<int> variable(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const char* value = std::getenv(name);
    if (value != nullptr && *value != 0) return std::atoi(value);
  }
  return std::nullopt;
}

}  // namespace

Launch Launch::of_this_process() {
  const auto rank = variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"});
  const auto size = variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
  if (!rank)
    return {.isolated_tasks =
                variable({"SLURM_STEP_NUM_TASKS"}) > 1 && !variable({"SLURM_PTY_PORT"})};
  // Some PMIx launchers tell the size only through MPI.
  return {true, size ? *size > 1 : variable({"PMIX_NAMESPACE"}).has_value(), *rank};
}

}  // namespace gpcycle
