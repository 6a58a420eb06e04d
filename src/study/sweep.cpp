#include "study/sweep.hpp"

namespace gpcycle {
namespace {

// A chunk should dwarf the master's cost for it, yet lose little to a kill. It grows with the
// number of workers, so that the master sees about as many chunks a second however many there are.
double chunk_seconds(int workers) { return std::clamp(workers / 1000.0, 0.05, 0.5); }

constexpr std::size_t largest_chunk = 4096;

}  // namespace

std::optional<Task> Sweep::next(const GeneSource& source, int workers) {
  const std::size_t total = done_.size();
  while (cursor_ < total && done_[cursor_]) ++cursor_;
  if (cursor_ == total) return std::nullopt;
  const double pace = seconds_per_gene_;
  // Chunks shrink towards the end, so that the workers finish together.
  const double share = static_cast<double>(total - cursor_) / (4.0 * workers);
  const double wanted =
      pace > 0 ? std::clamp(share, 0.004 / pace, chunk_seconds(workers) / pace) : 2;
  const std::size_t first = cursor_;
  const std::size_t end = std::min(
      total, first + std::clamp<std::size_t>(static_cast<std::size_t>(wanted), 1, largest_chunk));
  while (cursor_ < end && !done_[cursor_]) ++cursor_;

  std::vector<double> values((cursor_ - first) * source.samples());
  source.read(first, values);
  return Task{kind_, static_cast<std::uint32_t>(cursor_ - first), first, 0, to_bytes(values)};
}

void Sweep::mark_done(std::uint64_t first, std::size_t count) {
  for (std::size_t i = first; i < first + count; ++i) {
    finished_ += done_[i] ? 0 : 1;
    done_[i] = true;
  }
}

void Sweep::time(double seconds, std::size_t timed) {
  if (timed > 0) seconds_per_gene_ = seconds / static_cast<double>(timed);
}

}  // namespace gpcycle
