#include "bindings/common/intake.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "data/number_text.hpp"
#include "data/titles.hpp"

namespace gpcycle::bindings {
namespace {

using Names = std::vector<std::string>;

std::string as_written(const std::string& name) { return name; }

// aligned/S-1.bam, R's aligned.S.1.bam without its folder, and s_1 are all one.
std::string loosely(const std::string& name) {
  Names words = words_of(name.substr(name.rfind('/') + 1));
  while (words.size() > 1 && is_one_of(words.back(), {"bam", "sam", "cram", "fastq", "fq", "gz",
                                                      "cel", "txt", "tsv", "raw"}))
    words.pop_back();
  std::string joined = fmt::format("{}", fmt::join(words, "_"));
  if (joined.size() > 1 && joined[0] == 'x' && is_digit(joined[1])) joined.erase(0, 1);
  return joined;
}

struct Match {
  std::vector<std::size_t> rows;
  Names unmatched;
};

// Names that repeat can only match if both lists are the same.
Match match_by(const Names& names, const Names& cells,
               std::string (*spelling)(const std::string&)) {
  Match match;
  if (std::ranges::equal(names, cells, {}, spelling, spelling)) {
    for (std::size_t i = 0; i < names.size(); ++i) match.rows.push_back(i);
    return match;
  }
  std::map<std::string, std::vector<std::size_t>> rows;
  for (std::size_t i = 0; i < cells.size(); ++i) rows[spelling(cells[i])].push_back(i);
  for (const std::string& name : names) {
    std::vector<std::size_t>& own = rows[spelling(name)];
    if (own.size() == 1) {
      match.rows.push_back(own.front());
    } else {
      match.unmatched.push_back(name);
    }
    own.clear();
  }
  return match;
}

// Whether the column is meant to name the samples. Row numbers are left by any subset.
bool is_key(const TextColumn& key, bool matches_some) {
  const bool numbers = std::ranges::all_of(key.cells, looks_numeric);
  if (key.name.empty()) return !numbers;
  const bool distinct = 2 * std::set(key.cells.begin(), key.cells.end()).size() > key.cells.size();
  return distinct && (names_sample(key.name) || (matches_some && !numbers));
}

}  // namespace

std::optional<std::vector<std::size_t>> match_samples(const std::vector<std::string>& names,
                                                      const std::vector<TextColumn>& keys,
                                                      const std::string& owner) {
  if (names.empty()) return std::nullopt;
  std::optional<Match> nearest_miss;
  for (const auto spelling : {as_written, loosely}) {
    for (const TextColumn& key : keys) {
      Match match = match_by(names, key.cells, spelling);
      if (match.unmatched.empty()) return std::move(match.rows);
      if (!is_key(key, match.unmatched.size() < names.size())) continue;
      if (!nearest_miss || match.unmatched.size() < nearest_miss->unmatched.size())
        nearest_miss = std::move(match);
    }
  }
  if (!nearest_miss) return std::nullopt;
  refuse(
      "{} names samples, but has no one entry for {}. Give each sample one name in both, or remove "
      "the names from either to match them by position",
      owner, listed(nearest_miss->unmatched));
}

}  // namespace gpcycle::bindings
