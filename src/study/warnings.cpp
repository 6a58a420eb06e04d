#include "study/warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <set>

#include "base/text.hpp"
#include "model/markov/long_record.hpp"

namespace gpcycle {

std::vector<std::string> design_warnings(const Design& design, const AnalysisSettings& analysis,
                                         const CallSettings& call) {
  std::vector<std::string> warnings;
  const double period = analysis.bounds.period.centre();
  const double step = design.median_step();
  const double cycles = (design.record().width() + step) / period;
  if (cycles < 0.9) {
    warnings.push_back(fmt::format(
        "The record is too short to tell: it covers {:.2g} of a cycle. Check that --period is in "
        "the unit of the sample times.",
        cycles));
  } else if (cycles < 1.75) {
    warnings.push_back(fmt::format(
        "The record is short, at {:.1f} cycles: a rhythm is hard to tell from a smooth drift, and "
        "periods are poorly known.{}",
        cycles,
        call.null == Null::strict ? " --null strict has little power here."
                                  : " --covariate time takes a straight trend out of each gene."));
  }
  if (period / step < 3.99) {
    warnings.push_back(fmt::format(
        "The sampling is too sparse to tell a rhythm's shape: {:.2g} times a cycle, where 4 is the "
        "least that works and 6 or more is advised.",
        period / step));
  }
  if (analysis.bounds.period.low < 1.999 * step) {
    warnings.push_back(fmt::format(
        "--period reaches down to {:g}, below twice the sampling step of {:g}. Such periods alias: "
        "at these times they look like longer ones.",
        analysis.bounds.period.low, step));
  }
  const bool means = analysis.replicates == Replicates::shared;
  const auto samples = means ? std::ssize(design.times) : design.samples();
  if (samples < 10) {
    warnings.push_back(fmt::format(
        "The design is sparse: with {} independent samples, only strong rhythms can be found.",
        samples));
  }
  return warnings;
}

std::optional<std::string> subject_warning(const SampleTable& samples, const Options& options) {
  for (const SampleTable::Column& column : samples.columns) {
    if (!options.subject.empty() || std::ranges::none_of(words_of(column.name), is_subject_word) ||
        std::ranges::count(options.covariates, column.name) > 0) {
      continue;
    }
    std::map<std::string, std::set<double>> times;
    for (std::size_t i = 0; i < samples.size(); ++i)
      times[column.cells[i]].insert(samples.times[i]);
    const auto repeated =
        std::ranges::count_if(times, [](const auto& t) { return t.second.size() > 1; });
    if (times.size() < 2 || 2 * repeated < std::ssize(times)) continue;
    return fmt::format(
        "The samples seem to come from {}, each seen at several times. If so, give --subject {}: "
        "the differences between them otherwise count as noise, and hide rhythms.",
        counted(times.size(), "subject"), shown(column.name));
  }
  return std::nullopt;
}

std::vector<std::string> status_warnings(std::map<std::string_view, std::size_t> unfitted,
                                         std::size_t genes, std::string_view ample) {
  std::vector<std::string> warnings;
  if (const auto low = unfitted.extract(name_of(Status::low_counts))) {
    warnings.push_back(
        fmt::format("{} of {} are not tested, as low_counts: they lack 10 normalised counts in {}.",
                    low.mapped(), counted(genes, "gene"), ample));
  }
  if (!unfitted.empty()) {
    std::vector<std::string> reasons;
    reasons.reserve(unfitted.size());
    for (const auto& [reason, count] : unfitted)
      reasons.push_back(fmt::format("{} {}", count, reason));
    warnings.push_back(fmt::format("Some genes could not be fitted ({}); see the status column.",
                                   fmt::join(reasons, ", ")));
  }
  return warnings;
}

std::vector<std::string> result_warnings(const Design& design, const AnalysisSettings& analysis,
                                         const Checks& checks, std::span<const GeneResult> genes) {
  std::map<std::string_view, std::size_t> unfitted;
  double fitted = 0;
  double shared = 0;
  for (const GeneResult& gene : genes) {
    if (gene.fitted()) {
      ++fitted;
      shared += gene.shared_noise;
    } else {
      ++unfitted[name_of(gene.status)];
    }
  }
  std::vector<std::string> warnings =
      status_warnings(std::move(unfitted), genes.size(), "a quarter of the samples");
  const bool tested = design.replicated() && analysis.replicates == Replicates::independent;
  const bool agree = shared == 0 ? checks.time_variance_ratio > 2 : shared > 0.35 * fitted;
  if (tested && fitted >= 50 && agree) {
    warnings.emplace_back(shared_noise_warning);
  }
  return warnings;
}

std::vector<std::string> edge_warnings(const Results& results) {
  const Range range = results.period;
  const double fastest =
      fastest_damping({results.samples.times.front(), results.samples.times.back()}, range);
  const auto near = [](double room, Estimate of) { return room < (of.high - of.low) / 20; };
  std::size_t fading = 0;
  std::size_t beyond = 0;
  for (std::size_t i = 0; i < results.genes.size(); ++i) {
    if (results.calls.selected[i] == 0) continue;
    const Estimate period = results.genes[i].rhythm.period;
    if (near(fastest - results.dampings[i].high, results.dampings[i])) {
      ++fading;
    } else if (range.width() > 0 &&
               near(std::min(period.low - range.low, range.high - period.high), period)) {
      ++beyond;
    }
  }
  std::vector<std::string> warnings;
  if (fading > 0) {
    warnings.push_back(fmt::format(
        "For {} the damping's interval reaches the limit of {:.2g}. Such a rhythm may be a single "
        "swing, as after a change of medium: look at its plot, and leave the start out with "
        "--window.",
        counted(fading, "called gene"), fastest));
  }
  if (beyond > 0) {
    warnings.push_back(
        fmt::format("For {} the period's interval reaches an end of {:g}:{:g}, so the true period "
                    "may lie beyond. Widen --period.",
                    counted(beyond, "called gene"), range.low, range.high));
  }
  return warnings;
}

void ValueDetector::see(std::span<const double> values) {
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    ++values_;
    small_ += value < 100 ? 1 : 0;
    zeros_ += value == 0 ? 1 : 0;
    near_zero_ += value > 0 && value < 5 ? 1 : 0;
    largest_ = std::max(largest_, value);
    negative_ = negative_ || value < 0;
    fractional_ = fractional_ || value != std::floor(value);
  }
}

bool ValueDetector::looks_like_counts() const {
  if (negative_) return false;
  if (!fractional_) return largest_ > 50;
  // Fold changes and logarithms are nearly all small; normalised counts are small and large.
  return largest_ > 1000 && small_ > values_ / 20 && small_ < values_ - values_ / 100;
}

bool ValueDetector::zeros_look_undetected() const {
  return !negative_ && zeros_ > values_ / 1000 && zeros_ < values_ && near_zero_ <= zeros_ / 20;
}

std::vector<std::string> ValueDetector::warnings(const Options& options) const {
  std::vector<std::string> found;
  if (options.counts) {
    if (negative_ || (fractional_ && largest_ < 30)) {
      found.emplace_back(
          "The values do not look like raw counts. If they are normalised or are "
          "logarithms, leave out --counts.");
    }
    return found;
  }
  if (!options.zeros && zeros_look_undetected()) {
    found.push_back(fmt::format(
        "{} 0, far below all the others. If 0 stands for not detected, give --zeros missing; if it "
        "is a measurement, --zeros value.",
        zeros_ == 1 ? "1 value is" : fmt::format("{} values are", zeros_)));
  }
  if (looks_like_counts() && !options.log2) {
    found.emplace_back(
        options.zeros == Zeros::missing
            ? "The values look like intensities, whose noise grows with their level. Give --log2."
            : "The values look like raw counts, whose noise grows with their level. Give --counts, "
              "or "
              "--log2 if they are normalised already.");
  }
  return found;
}

}  // namespace gpcycle
