#pragma once

#include <memory>

#include "bindings/common/request.hpp"
#include "data/time_series.hpp"
#include "study/options.hpp"

namespace gpcycle::bindings {

/// Refuses values past the limits, so that a package can ask before it makes a sparse matrix dense.
void check_shape(std::size_t genes, std::size_t samples, const std::string& name);

// Both copy what they need of the caller's values, and throw std::invalid_argument for bad input.

/// The time course, with its samples in time order. Doubts about the design go to `warnings`.
std::unique_ptr<Table> table_of(const Request& request, const Options& options,
                                std::vector<std::string>& warnings);

TimeSeries series_of(const Request& request);

}  // namespace gpcycle::bindings
