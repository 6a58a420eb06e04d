#pragma once

#include "study/benchmark.hpp"
#include "study/comparison/scheduler.hpp"
#include "study/genome_job.hpp"

// What the master tells the workers, and what they make of it.
namespace gpcycle {

std::string describe_job(const GenomeJob& job, const std::string& instruction_set);
std::string describe_job(const ComparisonSettings& settings, const std::string& instruction_set);
std::string describe_job(const benchmark::Settings& settings);

Executor executor_for(const std::string& description);

}  // namespace gpcycle
