#include "cluster/genome_job.hpp"

#include <nlohmann/json.hpp>

#include "simd/isa.hpp"

namespace gpcycle {

Json GenomeJob::to_json() const {
  return {{"job", "genome"},
          {"times", times},
          {"settings", gpcycle::to_json(settings)},
          {"isa", instruction_set}};
}

GenomeJob GenomeJob::from_json(const Json& json) {
  return {json.at("times"), analysis_settings_from(json.at("settings")), json.at("isa")};
}

GenomeExecutor::GenomeExecutor(const GenomeJob& job) : samples_(job.times.size()) {
  simd::use_instruction_set(job.instruction_set);
  const Design design(job.times);
  analysis_ = std::make_shared<Analysis>(design, job.settings);
  curve_bytes_ = packed_curves_size(curve_grid(design, job.settings).size());
}

std::string GenomeExecutor::operator()(const Task& task) const {
  const auto kind = static_cast<Work>(task.kind);
  if (kind == Work::calibrate) {
    return to_bytes(analysis_->calibrate(static_cast<int>(task.first >> 32U),
                                         static_cast<int>(task.first & 0xFFFFFFFFU)));
  }
  const auto values = from_bytes<double>(task.bytes);
  const auto gene = [&](std::size_t i) {
    return std::span(values).subspan(i * samples_, samples_);
  };
  if (kind == Work::arser) {
    std::vector<BaselineResult> results(task.count);
    for (std::size_t i = 0; i < task.count; ++i) results[i] = analysis_->arser(gene(i));
    return to_bytes(results);
  }
  std::vector<GeneResult> results(task.count);
  std::string curves(task.count * curve_bytes_, '\0');
  for (std::size_t i = 0; i < task.count; ++i) {
    results[i] =
        analysis_->analyse(gene(i), std::span(curves).subspan(i * curve_bytes_, curve_bytes_));
  }
  return to_bytes(results) + curves;
}

}  // namespace gpcycle
