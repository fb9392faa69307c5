#pragma once

#include <string>

#include "storage/file.hpp"
#include "storage/memory_budget.hpp"

namespace slpack::storage {

/// What a part needs in order to hold data: memory, and a place to spill. Both must outlive the part.
struct Workspace {
  FileSystem& files;
  MemoryBudget& budget;
  std::string scratch_folder;
};

}  // namespace slpack::storage
