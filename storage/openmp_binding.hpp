#pragma once

namespace slpack::storage {

/// STXXL brings in the OpenMP runtime. If OMP_PROC_BIND or the like is set, that binds the thread which loads
/// it to one core, and every thread started later inherits the binding. This gives the calling thread the
/// processors that it had before the load, so it must be called as the load ends.
void undo_openmp_binding();

}  // namespace slpack::storage
