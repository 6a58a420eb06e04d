#pragma once

namespace gpcycle {

/// The most memory that this process has held.
double megabytes_at_peak();

/// The processor time that the calling thread has used.
double thread_seconds();

}  // namespace gpcycle
