#pragma once

#include <memory>
#include <string>

#include "slpack/settings.hpp"
#include "storage/buffer_pool.hpp"
#include "storage/file.hpp"
#include "storage/memory_budget.hpp"

namespace slpack::storage {

/// What a part needs in order to hold data: memory, and a place to spill. It must outlive the part.
struct Workspace {
  FileSystem& files;
  MemoryBudget& budget;
  std::string scratch_folder;
  Settings::Cache cache = {};
  unsigned threads = 1;
  BufferPool pool{budget, threads};

  /// Throws unless a scratch file can be made. They are made only once memory runs short, which would be late
  /// to learn of a mistyped path.
  void check_scratch() const;
  /// A scratch file that takes any offsets and sizes. Under `cache.direct_io` it goes through the pool.
  [[nodiscard]] std::unique_ptr<File> create_scratch();
};

}  // namespace slpack::storage
