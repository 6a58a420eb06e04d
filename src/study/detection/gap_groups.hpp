#pragma once

#include <functional>
#include <map>

#include "model/evidence/calibration.hpp"
#include "model/series.hpp"

namespace gpcycle {

/// Sorts genes into groups that share a calibration, by where their gaps are.
///
/// Complete genes are one group, and so are the genes of each of the commonest patterns of gaps:
/// their p-values are exact. The rest are pooled by how many samples and times they lack, and each
/// pool is calibrated on its own members' patterns, so its p-values hold their level as a whole.
class GapGroups {
 public:
  /// `design` is the one that the evidence sees.
  GapGroups(Design design, std::size_t genes);

  /// Call it for each gene with gaps that can be tested and for any complete one, then finish().
  void add(std::size_t gene, const GapPattern& pattern);
  /// `pattern_of` is asked again for a few of the genes, in ascending order.
  void finish(const std::function<GapPattern(std::size_t)>& pattern_of);

  struct Group {
    int blocks;            ///< of calibration
    std::uint64_t stream;  ///< of the first block's random numbers; 0 for complete genes
    /// Genes whose patterns stand for the group's: one, a sample of a pool, or none if complete.
    std::vector<std::size_t> examples;
  };
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] std::size_t group_of(std::size_t gene) const { return group_of_[gene]; }

  /// The patterns that one block of a group is drawn with, end to end.
  [[nodiscard]] std::string patterns(std::size_t group, int block) const;

 private:
  struct Gapped {
    std::uint64_t pattern;  ///< its hash
    std::size_t gene;
    std::pair<int, int> levels;  ///< of its gaps in samples, and in whole times
  };

  [[nodiscard]] int blocks_for(int usual, int least, std::size_t genes) const;
  void add_group(std::span<const Gapped> members, int blocks, bool pooled);

  Design design_;
  std::vector<Gapped> gapped_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> group_of_;
  std::map<std::size_t, GapPattern> example_patterns_;
};

/// Counts of gaps with one level differ by at most an eighth of what remains of the total.
int gap_level(int total, int gaps);

}  // namespace gpcycle
