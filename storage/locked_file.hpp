#pragma once

#include <memory>
#include <string>

#include "storage/file.hpp"

namespace slpack::storage {

/// A file to change in place, as FileSystem::open_exclusive describes it.
[[nodiscard]] std::unique_ptr<File> open_locked(const std::string& path);

}  // namespace slpack::storage
