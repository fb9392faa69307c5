#pragma once

#include <string>
#include <vector>

namespace slpack::archive {

/// The globs of --exclude. One matches a path if it matches its last part, or its last few. No wildcard
/// matches a '/', and either form of an accent matches the other.
class Exclusions {
 public:
  explicit Exclusions(const std::vector<std::string>& globs);

  /// With `by_folders`, it is enough that a folder on the path matches.
  [[nodiscard]] bool match(const std::string& path, bool by_folders) const;

 private:
  std::vector<std::string> globs_;
};

}  // namespace slpack::archive
