#pragma once

namespace gpcycle {

/// The most memory that this process has held.
double megabytes_at_peak();

/// The processor time that the calling thread has used.
double thread_seconds();

/// Has the allocator keep blocks of a few megabytes for reuse. A long record frees and takes such
/// blocks at every step, and fresh pages would cost a fifth of its time.
void keep_freed_memory();

}  // namespace gpcycle
