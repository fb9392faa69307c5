#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "slpack/settings.hpp"

namespace slpack::storage {
class FileSystem;
}

#pragma GCC visibility push(default)
namespace slpack {

/// How far an operation has come. One with several phases starts again from 0 in each.
struct Progress {
  enum class Unit { kBytes, kSteps };

  std::uint64_t done = 0;
  /// 0 when unknown, as for a pipe.
  std::uint64_t total = 0;
  Unit unit = Unit::kBytes;
};

/// What every operation takes. Callbacks may run on any thread, but never two at once for one operation
/// or one open archive. A callback that calls the archive again may itself be called from within that call.
struct Options {
  Settings settings;
  /// Whether an existing output file may be replaced.
  bool overwrite = false;
  /// Called often. An exception thrown from it cancels the operation and removes its partial output.
  std::function<void(const Progress&)> progress;
  /// Called with one line about something that is not an error.
  std::function<void(const std::string&)> warning;
  /// Stands in for the real file system, so that tests can make it fail. Not owned.
  storage::FileSystem* files = nullptr;
  /// Bytes of the budget that the caller holds meanwhile, such as OutputFile::memory().
  std::uint64_t caller_memory = 0;
  /// If set, called in place of `warning` for what even a user who asked for quiet must hear: samples may be
  /// missing, or others have lost their access to an archive.
  std::function<void(const std::string&)> alert;
};

}  // namespace slpack
#pragma GCC visibility pop
