#pragma once

#include "slpack/measure.hpp"
#include "storage/file.hpp"

namespace slpack::measuring {

/// Times writes and reads of an empty scratch file, for about half a second. It must be open for direct I/O
/// if `is_direct` says so.
Sweep::Disk probe_disk(storage::File& scratch, bool is_direct);

}  // namespace slpack::measuring
