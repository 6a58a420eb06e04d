#include "study/splits/atlas_tally.hpp"

#include "base/errors.hpp"
#include "base/indices.hpp"
#include "base/sort.hpp"
#include "base/units.hpp"

namespace gpcycle {
namespace {

// Messages of one kind start alike, but for their numbers and the names that they quote.
std::string kind_of_message(const std::string& text) {
  const std::string shape = shape_of(text);
  return shape.substr(0, std::min<std::size_t>(24, shape.find('\'', 6)));
}

// One message of each kind, with the splits that it is about.
std::vector<std::string> put_together(const Atlas& atlas,
                                      std::vector<std::string> Split::*messages) {
  struct Kind {
    std::string key, first;
    std::vector<std::string> splits;
    bool same = true;
  };
  std::vector<Kind> kinds;
  std::size_t analysed = 0;
  for (const Split& split : atlas.splits) {
    analysed += split.left_out.empty() ? 1 : 0;
    for (const std::string& text : split.*messages) {
      const std::string key = kind_of_message(text);
      auto kind = std::ranges::find_if(
          kinds, [&](const Kind& k) { return k.key == key && k.splits.back() != split.name; });
      if (kind == kinds.end()) kind = kinds.insert(kind, {key, text, {}});
      kind->splits.push_back(split.name);
      kind->same = kind->same && kind->first == text;
    }
  }
  std::vector<std::string> texts;
  for (const auto& [key, first, splits, same] : kinds) {
    const std::vector others(splits.begin() + 1, splits.end());
    const bool all = splits.size() == analysed;
    texts.push_back(!same ? fmt::format("In {}, and likewise in {}: {}", shown(splits.front()),
                                        all ? "the other splits" : listed(others), first)
                    : all ? first
                          : fmt::format("In {}: {}", listed(splits), first));
  }
  return texts;
}

}  // namespace

AtlasTally::AtlasTally(const SplitDesign& design, std::size_t genes) : peaks_(genes) {
  const StudyDesign& first = design.first_design();
  atlas_ = {.column = design.options.split_by,
            .compares = design.question == Question::difference,
            .borrows = design.borrows(),
            .time_unit = first.time_unit,
            .period = design.clock(),
            .control = first.conditions.empty() ? "" : first.conditions.front(),
            .genes = std::vector<GeneAcross>(genes)};
  const SampleTable::Column* cells = design.samples.find(summed_cells);
  for (std::size_t s = 0; s < design.names.size(); ++s) {
    Split& split = atlas_.splits.emplace_back(Split{design.names[s], design.members[s].size()});
    if (cells == nullptr || !cells->numeric()) continue;
    split.cells = 0;
    for (const std::size_t sample : design.members[s]) split.cells += cells->numbers[sample];
  }
}

void AtlasTally::note_shared_noise(const Matrix& correlations,
                                   const std::function<bool(std::size_t)>& has_results) {
  for (Index s = 0; s < correlations.rows(); ++s) {
    double sum = 0;
    double others = 0;
    for (Index other = 0; other < correlations.rows(); ++other) {
      if (other == s || !has_results(s) || !has_results(other)) continue;
      sum += correlations(s, other);
      ++others;
    }
    if (others > 0) atlas_.splits[s].shared_noise = sum / others;
  }
}

void AtlasTally::add(std::size_t split, const SplitReply& reply) {
  Split& own = atlas_.splits[split];
  own.evidence = reply.evidence;
  own.notes = reply.notes;
  own.warnings = reply.warnings;
  own.called.resize(reply.marks.size());
  for (std::size_t g = 0; g < reply.marks.size(); ++g) {
    const auto [evidence, peak, called] = reply.marks[g];
    if (std::isnan(evidence)) continue;
    ++own.tested;
    ++atlas_.genes[g].tested;
    atlas_.genes[g].evidence += evidence;
    if (called == 0) continue;
    own.called[g] = true;
    ++atlas_.genes[g].called;
    if (std::isnan(peak)) continue;
    const double turn = peak / atlas_.period;
    peaks_[g] += std::polar(1.0, two_pi * turn);
    ++own.peaks[static_cast<std::size_t>(turn * 24) % own.peaks.size()];
  }
}

void AtlasTally::leave_out(std::size_t split, const std::string& reason) {
  atlas_.splits[split].left_out = reason;
}

Atlas AtlasTally::finish() && {
  std::vector<std::string> left_out;
  std::string first_reason;
  for (const Split& split : atlas_.splits) {
    if (!split.left_out.empty()) left_out.push_back(split.name);
    if (first_reason.empty()) first_reason = split.left_out;
  }
  if (left_out.size() == atlas_.splits.size()) refuse_every_split(left_out.front(), first_reason);
  for (std::size_t g = 0; g < peaks_.size() && !atlas_.compares; ++g) {
    GeneAcross& gene = atlas_.genes[g];
    if (gene.called == 0) continue;
    const double turn = std::arg(peaks_[g]) / two_pi;
    gene.phase = atlas_.period * (turn - std::floor(turn));
    const double length = std::clamp(std::abs(peaks_[g]) / gene.called, 1e-9, 1.0);
    if (gene.called > 1)
      gene.phase_sd = atlas_.period / two_pi * std::sqrt(2 * std::log(1 / length));
  }
  atlas_.order = indices(peaks_.size());
  sort_by(
      atlas_.order,
      [&](std::size_t g) { return std::pair(atlas_.genes[g].called, atlas_.genes[g].evidence); },
      std::greater());
  atlas_.notes = put_together(atlas_, &Split::notes);
  atlas_.warnings = put_together(atlas_, &Split::warnings);
  if (!left_out.empty()) {
    atlas_.warnings.insert(
        atlas_.warnings.begin(),
        fmt::format(
            "{} left out: {}. In {}, {}. {} has each reason.",
            left_out.size() == 1 ? "1 split was" : fmt::format("{} splits were", left_out.size()),
            listed(left_out), shown(left_out.front()), first_reason,
            with_files("splits.tsv", "The table `splits`")));
  }
  return std::move(atlas_);
}

}  // namespace gpcycle
