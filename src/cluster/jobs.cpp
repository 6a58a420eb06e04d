#include "cluster/jobs.hpp"

#include <nlohmann/json.hpp>

#include "cluster/benchmark_job.hpp"
#include "io/formats/columns.hpp"
#include "io/formats/settings_json.hpp"
#include "simd/isa.hpp"

namespace gpcycle {

std::string describe_job(const GenomeJob& job, const std::string& instruction_set) {
  return json_text({{"job", "genome"},
                    {"times", job.times},
                    {"settings", to_full_json(job.settings)},
                    {"isa", instruction_set}});
}

std::string describe_job(const ComparisonSettings& settings, const std::string& instruction_set) {
  return json_text(
      {{"job", "comparison"}, {"settings", to_full_json(settings)}, {"isa", instruction_set}});
}

std::string describe_job(const benchmark::Settings& settings) {
  return json_text(
      {{"job", "benchmark"}, {"seed", settings.seed}, {"random-starts", settings.random_starts}});
}

Executor executor_for(const std::string& description) {
  const Json job = Json::parse(description);
  if (job.at("job") == "benchmark") {
    return benchmark_executor({job.at("seed"), job.at("random-starts")});
  }
  simd::use_instruction_set(job.at("isa"));
  Executor analyse =
      job.at("job") == "comparison"
          ? comparison_executor(comparison_settings_from(job.at("settings")))
          : genome_executor({job.at("times"), analysis_settings_from(job.at("settings"))});
  return [analyse = std::move(analyse)](const Task& task) {
    return static_cast<Work>(task.kind) == Work::format ? format_rows(task) : analyse(task);
  };
}

}  // namespace gpcycle
