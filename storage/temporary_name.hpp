#pragma once

#include <string>

namespace slpack::storage {

/// A fresh hidden path in a folder. Whatever bears it is removed on destruction, and also if SIGINT, SIGTERM
/// or SIGHUP ends the process. A signal that the program handles or ignores is left alone.
class TemporaryName {
 public:
  explicit TemporaryName(const std::string& folder);
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
  struct NameSlot* slot_;
};

}  // namespace slpack::storage
