#pragma once

#include <cstdint>

#include "storage/workspace.hpp"

namespace slpack::storage {

struct CacheOptions {
  /// Bound on the bytes of resident pages. Bookkeeping takes up to 64 bytes a page more from the budget.
  std::uint64_t capacity_bytes = 0;
  /// A power of two; with `direct_io`, at least 4096.
  std::uint64_t page_size = 4096;
  bool direct_io = false;
  /// The most bytes in one read ahead of the work. 0 turns that off, and hints too.
  std::uint64_t read_ahead = 0;
  /// The most bytes in one write behind the work. With 0, a page is written when it leaves.
  std::uint64_t write_behind = 0;
  /// Bound on the buffers of those two, which come on top of the capacity: see SpillFile::memory. Blocks are
  /// made smaller to fit. 0 takes an eighth of the capacity.
  std::uint64_t buffer_bytes = 0;
};

/// A cache that may grow to one part in `parts` of the budget.
inline CacheOptions share_of(const Workspace& workspace, std::uint64_t parts) {
  return {workspace.budget.total() / parts};
}

}  // namespace slpack::storage
