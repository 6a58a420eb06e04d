#pragma once

#include <stdexcept>

#include "study/gene_source.hpp"
#include "study/task.hpp"

namespace gpcycle {

/// One kind of work that is done for every gene, in chunks that suit its pace.
class Sweep {
 public:
  Sweep(std::uint32_t kind, std::size_t genes) : kind_(kind), done_(genes) {}

  /// With the genes' values; nothing once all are dealt.
  std::optional<Task> next(const GeneSource& source, int workers);
  void mark_done(std::uint64_t first, std::size_t count);
  /// Genes that cannot be fitted take no time, so `timed` leaves them out.
  void time(double seconds, std::size_t timed);

  [[nodiscard]] std::size_t finished() const { return finished_; }
  [[nodiscard]] bool complete() const { return finished_ == done_.size(); }

 private:
  std::uint32_t kind_;
  std::vector<bool> done_;
  std::size_t finished_ = 0;
  std::size_t cursor_ = 0;
  double seconds_per_gene_ = 0;  ///< in the latest chunk; 0 before the first
};

/// Copies `count` results from the start of a task's output to their places. Returns the rest of
/// it.
template <typename T>
std::string_view store_results(std::uint64_t first, std::size_t count, std::string_view bytes,
                               std::vector<T>& all) {
  if (first + count > all.size() || bytes.size() < count * sizeof(T)) {
    throw std::runtime_error("the journal does not fit this input. Give --restart");
  }
  std::ranges::copy(from_bytes<T>(bytes.substr(0, count * sizeof(T))), all.data() + first);
  return bytes.substr(count * sizeof(T));
}

}  // namespace gpcycle
