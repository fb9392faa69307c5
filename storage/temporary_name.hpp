#pragma once

#include <string>

#include "storage/fatal_signals.hpp"
#include "storage/posix_file.hpp"

namespace slpack::storage {

/// A fresh hidden path in a folder. Whatever bears it is removed on destruction, and also if a signal that
/// can be caught ends the process. A file must take the name under a SignalHold.
class TemporaryName {
 public:
  explicit TemporaryName(const std::string& folder);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  [[nodiscard]] const std::string& path() const { return path_; }
  /// Makes a file of this name, and opens it as Descriptor::open does.
  [[nodiscard]] Descriptor create(mode_t mode) const;

 private:
  std::string path_;
  LastAction removal_;
};

}  // namespace slpack::storage
