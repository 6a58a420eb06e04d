#pragma once

#include <future>
#include <thread>

#include "io/system/files.hpp"

namespace gpcycle {

/// Keeps other runs out of a directory, and never needs clearing by hand.
///
/// The kernel's lock ends with the process, but some file systems have none, and Lustre mounted
/// with localflock keeps it to one node. So the holder also claims the directory in a file, which
/// it keeps changing. A claim that stands still was left by a run that is gone.
class DirectoryLock {
 public:
  /// Refuses a directory that is in use.
  explicit DirectoryLock(const fs::path& directory);
  ~DirectoryLock();
  DirectoryLock(const DirectoryLock&) = delete;
  DirectoryLock& operator=(const DirectoryLock&) = delete;

  /// Throws if another run took the directory over while this one was suspended.
  void verify() const;

 private:
  void take_kernel_lock();
  void take_claim();
  [[nodiscard]] bool claim_is_ours() const;
  void keep_claim(const std::future<void>& released);

  fs::path directory_, claim_path_;
  File file_;
  std::string owner_;  ///< host and process, as the claim's first line
  std::promise<void> release_;
  std::thread keeper_;
};

}  // namespace gpcycle
