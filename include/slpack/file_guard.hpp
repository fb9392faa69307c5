#pragma once

#include <functional>
#include <memory>
#include <string>

namespace slpack {
class GuardedFiles;
}

#pragma GCC visibility push(default)
namespace slpack {

/// Every operation refuses an output that is one of its inputs, and makes no output more readable than they
/// are. While a FileGuard lives, the same holds between all the files that this process opens or creates
/// through the library, an OutputFile among them. It is for a program that does one job.
///
/// There may be one at a time. It must outlive every Archive and OutputFile that is made meanwhile.
class FileGuard {
 public:
  /// `warning` is as Options::alert, but takes no turns with an operation's callbacks.
  explicit FileGuard(std::function<void(const std::string&)> warning = {});
  FileGuard(const FileGuard&) = delete;
  FileGuard& operator=(const FileGuard&) = delete;
  ~FileGuard();

  /// The files that were read so far stay protected, but no longer decide who may read an output.
  void ignore_permissions_so_far();

 private:
  std::unique_ptr<GuardedFiles> files_;
};

}  // namespace slpack
#pragma GCC visibility pop
