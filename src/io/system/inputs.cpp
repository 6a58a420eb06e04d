#include "io/system/files.hpp"

#include <sys/stat.h>

#include <mutex>
#include <set>

#include "base/errors.hpp"

namespace gpcycle {
namespace {

std::mutex mutex;
std::set<std::pair<dev_t, ino_t>> inputs;

void remember(const struct stat& file) {
  const std::scoped_lock lock(mutex);
  if (S_ISREG(file.st_mode)) inputs.emplace(file.st_dev, file.st_ino);
}

}  // namespace

void remember_input(const std::filesystem::path& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) == 0) remember(file);
}

void remember_input(int descriptor) {
  struct stat file {};
  if (fstat(descriptor, &file) == 0) remember(file);
}

// The path is resolved first, since it may lead through folders that are yet to be made.
bool is_input(const std::filesystem::path& path) {
  std::error_code unknown;
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(path, unknown);
  struct stat file {};
  const std::scoped_lock lock(mutex);
  return stat((unknown ? path : resolved).c_str(), &file) == 0 &&
         inputs.contains({file.st_dev, file.st_ino});
}

void protect_inputs(const std::filesystem::path& output) {
  if (!is_input(output)) return;
  refuse(
      "{} is an input of this command, and the output would replace it. Choose another place "
      "with -o, or rename the input",
      output.string());
}

}  // namespace gpcycle
