#pragma once

#include "study/dealing/task.hpp"
#include "study/design/analysis_settings.hpp"
#include "study/simulation/benchmark.hpp"

namespace gpcycle {

// What the master tells the workers, and what they make of it.

std::string describe_job(const AnalysisSettings& settings, const std::string& instruction_set);
std::string describe_job(const benchmark::Settings& settings);

Executor executor_for(const std::string& description);

/// A task is one repeat (`first`) of one function (`kind`). It returns each method's predictions.
Executor benchmark_executor(const benchmark::Settings& settings);

}  // namespace gpcycle
