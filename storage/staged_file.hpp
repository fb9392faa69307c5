#pragma once

#include <memory>
#include <string>

#include "storage/file.hpp"

namespace slpack::storage {

/// Where a file lives until its commit.
enum class Staging {
  /// In no folder, so that not even SIGKILL leaves it behind. Falls back to kHiddenName where the file system
  /// cannot do that, as on NFS.
  kNameless,
  /// Beside its target, under a TemporaryName.
  kHiddenName,
};

/// Starts a regular file. With `overwrite` it replaces what is at `path`, and keeps that file's permissions;
/// a symbolic link is replaced, not followed.
[[nodiscard]] std::unique_ptr<NewFile> create_staged(const std::string& path, bool overwrite,
                                                     Staging staging);

}  // namespace slpack::storage
