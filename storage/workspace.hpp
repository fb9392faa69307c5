#pragma once

#include <string>

#include "storage/file.hpp"
#include "storage/memory_budget.hpp"
#include "storage/transfers.hpp"

namespace slpack::storage {

/// What a part needs in order to hold data: memory, and a place to spill. It must outlive the part.
struct Workspace {
  FileSystem& files;
  MemoryBudget& budget;
  std::string scratch_folder;
  Transfers transfers{budget};
};

}  // namespace slpack::storage
