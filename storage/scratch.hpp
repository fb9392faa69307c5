#pragma once

#include <string>

#include "storage/file.hpp"

namespace slpack::storage {

/// Throws unless a scratch file can be made in `folder`. Scratch files are made only once memory runs short,
/// which would be late to learn of a mistyped path.
void check_scratch_folder(FileSystem& files, const std::string& folder, bool direct = false);

}  // namespace slpack::storage
