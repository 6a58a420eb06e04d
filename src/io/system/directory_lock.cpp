#include "io/system/directory_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <optional>
#include <utility>

#include "base/cancellation.hpp"
#include "base/errors.hpp"
#include "base/stopwatch.hpp"

namespace gpcycle {
namespace {

using namespace std::chrono_literals;

constexpr auto beat = 500ms;
constexpr double stale_seconds = 6;
// The ranks of a killed launcher take a second or two to follow it.
constexpr double patience_seconds = 3;

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

// Opened afresh each time, because that is when a network file system looks for changes.
std::optional<std::string> content_of(const fs::path& path) {
  std::ifstream file(path);
  std::string text;
  if (!file) return std::nullopt;
  std::getline(file, text, '\0');
  return text;
}

bool left_by_a_dead_process(const std::string& claim) {
  const std::string here = host_name() + " ";
  if (!claim.starts_with(here)) return false;
  const int process = std::atoi(claim.c_str() + here.size());
  return process == getpid() || (process > 0 && kill(process, 0) != 0 && errno == ESRCH);
}

[[noreturn]] void refuse_as_busy(const fs::path& directory) {
  refuse("{} is in use by another run. Wait for it to end, or choose another directory with -o",
         directory.string());
}

void wait_a_little() {
  stop_if_cancelled();
  std::this_thread::sleep_for(50ms);
}

}  // namespace

DirectoryLock::DirectoryLock(const fs::path& directory)
    : directory_(directory),
      claim_path_(directory / ".claim"),
      file_(directory / ".lock", O_RDWR | O_CREAT),
      owner_(fmt::format("{} {}\n", host_name(), getpid())) {
  protect_inputs(claim_path_);
  take_kernel_lock();
  take_claim();
  remove_partial_files(directory);
  keeper_ = std::thread([this, released = release_.get_future()] { keep_claim(released); });
}

DirectoryLock::~DirectoryLock() {
  release_.set_value();
  keeper_.join();
  if (claim_is_ours()) unlink(claim_path_.c_str());
}

void DirectoryLock::take_kernel_lock() {
  const Stopwatch waited;
  while (flock(file_.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    if (waited.seconds() > patience_seconds) refuse_as_busy(directory_);
    wait_a_little();
  }
}

void DirectoryLock::take_claim() {
  const Stopwatch waited;
  Stopwatch unchanged;
  std::optional<std::string> seen = content_of(claim_path_);
  while (seen && !left_by_a_dead_process(*seen) && unchanged.seconds() < stale_seconds) {
    wait_a_little();
    if (std::exchange(seen, content_of(claim_path_)) == seen || !seen) continue;
    if (waited.seconds() > patience_seconds) refuse_as_busy(directory_);
    unchanged = {};
  }
  if (seen) unlink(claim_path_.c_str());
  // Of two runs that start together, only one can create the file.
  const int created = open(claim_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (created < 0 && errno == EEXIST) refuse_as_busy(directory_);
  if (created >= 0) close(created);
  File(claim_path_, O_WRONLY).write(owner_);
}

bool DirectoryLock::claim_is_ours() const {
  return content_of(claim_path_).value_or("").starts_with(owner_);
}

void DirectoryLock::keep_claim(const std::future<void>& released) {
  for (long beats = 1; released.wait_for(beat) == std::future_status::timeout; ++beats) {
    try {
      if (claim_is_ours()) File(claim_path_, O_WRONLY).write(owner_ + std::to_string(beats));
    } catch (const std::exception&) {
      continue;  // a disk that is full or gone is reported by the run's own next write
    }
  }
}

void DirectoryLock::verify() const {
  const std::optional<std::string> claim = content_of(claim_path_);
  if (!claim || claim->starts_with(owner_)) return;
  throw std::runtime_error(fmt::format(
      "another run has taken over {}. Let it finish, or choose another directory with -o",
      directory_.string()));
}

}  // namespace gpcycle
