#pragma once

#include <memory>
#include <string>

#include "storage/file.hpp"

namespace slpack::storage {

/// A scratch file on STXXL's I/O layer, as FileSystem::create_scratch describes it.
[[nodiscard]] std::unique_ptr<File> create_stxxl_file(const std::string& folder, bool direct);

}  // namespace slpack::storage
