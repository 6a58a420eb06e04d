#include "study/run_scheduler.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "study/calls.hpp"
#include "study/terms.hpp"
#include "study/warnings.hpp"

namespace gpcycle {
RunScheduler::RunScheduler(const GeneSource& source, const Plan& plan, const Survey& survey,
                           Progress& progress)
    : source_(source),
      plan_(plan),
      survey_(survey),
      progress_(progress),
      long_record_(plan.long_record()),
      genes_(source.genes()),
      dampings_(long_record_ ? source.genes() : 0),
      arser_(plan.options.labels == Baseline::arser ? source.genes() : 0),
      fits_(static_cast<std::uint32_t>(Work::fit), genes_.size()),
      arser_fits_(static_cast<std::uint32_t>(Work::arser), arser_.size()) {
  const auto& groups = survey.gaps.groups();
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (int block = 0; block < groups[group].blocks; ++block) {
      blocks_[groups[group].stream + block] = {group, block, ""};
    }
  }
  next_block_ = blocks_.begin();
  warn(plan.warnings);
  warn(survey.warnings);
}

void RunScheduler::warn(const std::vector<std::string>& texts) {
  for (const std::string& text : texts) progress_.warn(warnings_.emplace_back(text));
}

void RunScheduler::restore(std::uint32_t work, std::uint64_t first, std::size_t count,
                           std::string_view bytes) {
  const auto kind = static_cast<Work>(work);
  if (kind == Work::fit) {
    const std::string_view rest = store_results(first, count, bytes, genes_);
    if (long_record_) store_results(first, count, rest, dampings_);
    fits_.mark_done(first, count);
  } else if (kind == Work::arser && !arser_.empty()) {
    store_results(first, count, bytes, arser_);
    arser_fits_.mark_done(first, count);
  } else if (kind == Work::calibrate_by_count && first >> 32U != 0) {
    met_old_calibrations_ = true;
  } else if (kind == Work::calibrate || kind == Work::calibrate_by_count) {
    if (blocks_.contains(first)) blocks_.at(first).records = bytes;
  } else if (kind == Work::set_up && !tabulated_) {
    tabulated_ = bytes.starts_with('\1');
    if (path() != "exact" || plan_.options.exact) return;
    warn(
        {"This design is too large for the kernel table, so genes are fitted on the exact path, "
         "which is far slower. A narrower --period, more ranks or fewer --starts would help."});
  }
}

std::optional<Task> RunScheduler::next_block() {
  while (next_block_ != blocks_.end() && !next_block_->second.records.empty()) ++next_block_;
  if (next_block_ == blocks_.end()) return std::nullopt;
  const auto& [stream, block] = *next_block_++;
  Task task{static_cast<std::uint32_t>(Work::calibrate), 1, stream};
  task.bytes = survey_.gaps.patterns(block.group, block.index);
  return task;
}

std::optional<Task> RunScheduler::next(int workers) {
  if (!tabulated_ && !std::exchange(dealt_set_up_, true)) {
    return Task{static_cast<std::uint32_t>(Work::set_up), 1};
  }
  auto task = next_block();
  if (!task) task = fits_.next(source_, workers);
  return task ? task : arser_fits_.next(source_, workers);
}

void RunScheduler::accept(const Task& result) {
  if (keep) keep(result);
  const auto kind = static_cast<Work>(result.kind);
  restore(result.kind, result.first, result.count, result.bytes);
  seconds[kind] += result.seconds;
  ++tasks;
  if (kind != Work::fit && kind != Work::arser) return;
  Sweep& sweep = kind == Work::fit ? fits_ : arser_fits_;
  const auto chunk = std::span(genes_).subspan(result.first, result.count);
  const auto timed =
      kind == Work::fit ? std::ranges::count_if(chunk, &GeneResult::fitted) : result.count;
  sweep.time(result.seconds, timed);
}

bool RunScheduler::tick() {
  progress_.update(fits_.finished() + arser_fits_.finished(), genes_.size() + arser_.size());
  return should_stop && should_stop();
}

bool RunScheduler::complete() const {
  return tabulated_ && fits_.complete() && arser_fits_.complete() && calibrated();
}

std::string_view RunScheduler::path() const {
  if (plan_.options.no_fit) return "none";
  if (tabulated_.value_or(false)) return "tabulated";
  return long_record_ && !plan_.options.exact ? "linear" : "exact";
}

bool RunScheduler::calibrated() const {
  return std::ranges::none_of(blocks_, [](const auto& b) { return b.second.records.empty(); });
}

bool RunScheduler::dropped_calibrations() const { return met_old_calibrations_ && !calibrated(); }

std::vector<double> RunScheduler::p_values() const {
  const bool strict = plan_.options.call.null == Null::strict;
  std::optional<Mixture> mixture;
  if (strict && !long_record_)
    mixture = mixture_for({plan_.design, survey_.settings}, survey_.settings);
  std::vector<NullTail> tails;
  for (const GapGroups::Group& group : survey_.gaps.groups()) {
    std::string records;
    for (int block = 0; block < group.blocks; ++block) {
      records += blocks_.at(group.stream + block).records;
    }
    const auto draws = from_bytes<float>(records);
    tails.push_back(mixture ? NullTail(draws, group.blocks, *mixture)
                            : NullTail(draws, group.blocks));
  }
  std::vector<double> values(genes_.size(), no_value);
  for (std::size_t i = 0; i < genes_.size(); ++i) {
    if (!genes_[i].fitted()) continue;
    const double discount = strict ? genes_[i].strict_discount : 0;
    values[i] = tails.at(survey_.gaps.group_of(i)).p_value(genes_[i].log_bayes_factor - discount);
  }
  return values;
}

Reference RunScheduler::computed_reference() const {
  const bool arser = plan_.options.labels == Baseline::arser;
  if (plan_.options.no_fit && !arser) {
    return {.labels = std::vector<char>(genes_.size()),
            .results = std::vector<BaselineResult>(genes_.size())};
  }
  Reference reference{.name = arser ? "ARSER" : "COSOPT", .results = arser_};
  if (!arser) {
    for (const GeneResult& gene : genes_) reference.results.push_back(gene.cosopt);
  }
  label_by_p_value(reference, arser ? "p-values" : "pMMC-beta", plan_.options.labels_top, arser);
  return reference;
}

// The first release's journals lack it.
void RunScheduler::add_missing_harmonics() {
  std::optional<Analysis> analysis;
  for (std::size_t i = 0; i < genes_.size(); ++i) {
    if (!genes_[i].fitted() || genes_[i].strongest_harmonic > 0) continue;
    if (!analysis) analysis.emplace(plan_.design, survey_.settings);
    genes_[i].strongest_harmonic =
        static_cast<std::int16_t>(analysis->strongest_harmonic(analysis->prepare(source_.gene(i))));
  }
}

Results RunScheduler::conclude(std::optional<Reference> supplied_labels) {
  add_missing_harmonics();
  warn(result_warnings(plan_.design, survey_.settings, survey_.checks, genes_));
  const auto& noise = survey_.settings.context.noise;
  Results results{plan_.samples, plan_.time_unit, plan_.settings.bounds.period, survey_.checks};
  if (noise) results.variance_prior = noise->variance;
  results.reference = supplied_labels ? std::move(*supplied_labels) : computed_reference();
  results.calls =
      call_genes(genes_, p_values(), results.reference, plan_.options.call, results.variance_prior);
  results.genes = std::move(genes_);
  results.dampings = std::move(dampings_);
  if (long_record_) warn(edge_warnings(results));
  results.notes = plan_.notes;
  results.notes.insert(results.notes.end(), survey_.notes.begin(), survey_.notes.end());
  results.warnings = warnings_;
  return results;
}

}  // namespace gpcycle
