#include "study/genome_job.hpp"

#include "base/cancellation.hpp"
#include "model/markov/long_record.hpp"

namespace gpcycle {
namespace {

class GenomeExecutor {
 public:
  explicit GenomeExecutor(const GenomeJob& job) : samples_(job.times.size()) {
    const Design design(job.times);
    analysis_ = std::make_shared<Analysis>(design, job.settings);
    pattern_bytes_ = job.settings.replicates == Replicates::shared ? design.times.size() : samples_;
    long_record_ = is_long(design, job.settings.bounds.period);
    curve_bytes_ = job.curves ? packed_curves_size(curve_grid(design, job.settings).size()) : 0;
  }

  std::string operator()(const Task& task) const {
    const auto kind = static_cast<Work>(task.kind);
    if (kind == Work::set_up) return {static_cast<char>(analysis_->tabulated())};
    if (kind == Work::calibrate) return calibrate(task);

    const auto values = from_bytes<double>(task.bytes);
    const auto gene = [&](std::size_t i) {
      stop_if_cancelled();
      return std::span(values).subspan(i * samples_, samples_);
    };
    if (kind == Work::arser) {
      std::vector<BaselineResult> results(task.count);
      for (std::size_t i = 0; i < task.count; ++i) results[i] = analysis_->arser(gene(i));
      return to_bytes(results);
    }
    std::vector<GeneResult> results(task.count);
    std::vector<Estimate> dampings(long_record_ ? task.count : 0);
    std::string curves(task.count * curve_bytes_, '\0');
    for (std::size_t i = 0; i < task.count; ++i) {
      results[i] =
          analysis_->analyse(gene(i), std::span(curves).subspan(i * curve_bytes_, curve_bytes_),
                             long_record_ ? &dampings[i] : nullptr);
    }
    return to_bytes(results) + to_bytes(dampings) + curves;
  }

 private:
  [[nodiscard]] std::string calibrate(const Task& task) const {
    std::vector<GapPattern> patterns;
    for (std::size_t at = 0; at < task.bytes.size(); at += pattern_bytes_) {
      patterns.push_back(task.bytes.substr(at, pattern_bytes_));
    }
    if (patterns.empty()) patterns.emplace_back(pattern_bytes_, 1);
    return to_bytes(analysis_->calibrate(patterns, task.first));
  }

  std::shared_ptr<const Analysis> analysis_;
  std::size_t samples_;
  std::size_t pattern_bytes_;
  std::size_t curve_bytes_;
  bool long_record_;
};

}  // namespace

Executor genome_executor(const GenomeJob& job) { return GenomeExecutor(job); }

}  // namespace gpcycle
