#pragma once

#include "io/formats/columns.hpp"

namespace gpcycle {

/// A sheet that --samples reads back to the same table.
void write_sample_sheet(const fs::path& path, const SampleTable& samples);

/// Whether a line is the header of a run's samples.tsv.
bool is_sample_header(std::string_view line);

}  // namespace gpcycle
