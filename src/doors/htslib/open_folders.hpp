#pragma once

#include <functional>
#include <memory>
#include <string>

#include "doors/folder/archive_folder.hpp"

namespace slpack::doors {

/// The archive at `path`, opened with the settings of the environment. All of a process's streams on one
/// archive share it, with its budget and its buffer pool, until the file changes. The last one asked for
/// stays open, since htslib opens and closes a file several times before it reads. A forked child shares
/// nothing with its parent. Safe to call from many threads.
std::shared_ptr<const ArchiveFolder> shared_folder(const std::string& path,
                                                   const std::function<void(const std::string&)>& warning);

}  // namespace slpack::doors
