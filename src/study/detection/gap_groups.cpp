#include "study/detection/gap_groups.hpp"

#include <algorithm>

#include "base/hash.hpp"
#include "base/sort.hpp"

namespace gpcycle {
namespace {

constexpr int complete_blocks = 80;
constexpr int pattern_blocks = 16;
// A calibration costs about as much as fitting this many genes.
constexpr std::size_t genes_worth_a_calibration = 400;
constexpr std::size_t genes_for_a_block = 50;
constexpr int cheap_times = 16;
constexpr std::size_t examples_in_a_block = 50;

}  // namespace

int gap_level(int total, int gaps) {
  int level = 0;
  for (int next = 1; next <= gaps; next += std::max(1, (total - next) / 8)) ++level;
  return level;
}

GapGroups::GapGroups(Design design, std::size_t genes)
    : design_(std::move(design)), group_of_(genes, 0) {}

// A draw costs about the square of the number of times. Up to a few times it is cheap; beyond, a
// group takes fewer unless it has so many genes that they cost more than it does.
int GapGroups::blocks_for(int usual, int least, std::size_t genes) const {
  const auto times = static_cast<int>(design_.times.size());
  const int affordable = std::max(usual * cheap_times / times * cheap_times / times,
                                  static_cast<int>(genes / genes_for_a_block));
  const int most = std::clamp(usual * 48 / times * 48 / times, std::min(16, usual), usual);
  return std::clamp(affordable, least, most);
}

void GapGroups::add(std::size_t gene, const GapPattern& pattern) {
  const auto gaps = static_cast<int>(std::ranges::count(pattern, 0));
  if (gaps == 0) {
    if (groups_.empty())
      groups_.push_back({blocks_for(complete_blocks, 16, group_of_.size()), 0, {}});
    return;
  }
  std::vector<bool> lost(design_.times.size(), true);
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    if (pattern[i] != 0) lost[design_.slots[i]] = false;
  }
  const auto lost_times = static_cast<int>(std::count(lost.begin(), lost.end(), true));
  gapped_.push_back(
      {stable_hash(pattern),
       gene,
       {gap_level(design_.samples(), gaps), gap_level(static_cast<int>(lost.size()), lost_times)}});
}

void GapGroups::add_group(std::span<const Gapped> members, int blocks, bool pooled) {
  for (const Gapped& member : members) {
    group_of_[member.gene] = static_cast<std::uint32_t>(groups_.size());
  }
  Group& group = groups_.emplace_back(Group{blocks, members.front().pattern | 1U << 31U, {}});
  const std::size_t count = pooled ? blocks * examples_in_a_block : 1;
  for (std::size_t i = 0; i < count; ++i) {
    group.examples.push_back(members[(2 * i + 1) * members.size() / (2 * count)].gene);
    example_patterns_.try_emplace(group.examples.back());
  }
}

// Everything is ordered by the patterns' hashes, so the order of the rows does not matter.
void GapGroups::finish(const std::function<GapPattern(std::size_t)>& pattern_of) {
  std::ranges::sort(gapped_, {}, [](const Gapped& g) { return std::pair(g.pattern, g.gene); });
  std::vector<std::span<const Gapped>> patterns;
  for (auto first = gapped_.begin(); first != gapped_.end();) {
    const auto end = std::find_if(first, gapped_.end(),
                                  [&](const Gapped& g) { return g.pattern != first->pattern; });
    patterns.emplace_back(first, end);
    first = end;
  }
  sort_by(
      patterns, [](auto members) { return members.size(); }, std::greater());

  const std::size_t always = design_.times.size() <= 32 ? 16 : 4;
  std::map<std::pair<int, int>, std::vector<Gapped>> pools;
  for (std::size_t rank = 0; rank < patterns.size(); ++rank) {
    const std::span<const Gapped> members = patterns[rank];
    if (rank < always || members.size() >= genes_worth_a_calibration) {
      add_group(members, blocks_for(pattern_blocks, 4, members.size()), false);
    } else {
      auto& pool = pools[members.front().levels];
      pool.insert(pool.end(), members.begin(), members.end());
    }
  }
  for (const auto& [levels, members] : pools) {
    const auto wanted = static_cast<int>(members.size() / genes_for_a_block);
    add_group(members, blocks_for(std::clamp(wanted, 8, 3 * pattern_blocks), 4, members.size()),
              members.front().pattern != members.back().pattern);
  }
  gapped_ = {};
  for (auto& [gene, pattern] : example_patterns_) pattern = pattern_of(gene);
}

std::string GapGroups::patterns(std::size_t group, int block) const {
  std::span<const std::size_t> genes = groups_[group].examples;
  if (genes.size() > 1) genes = genes.subspan(block * examples_in_a_block, examples_in_a_block);
  std::string joined;
  for (const std::size_t gene : genes) joined += example_patterns_.at(gene);
  return joined;
}

}  // namespace gpcycle
