#include "archive/inputs/exclusions.hpp"

#include <fnmatch.h>

#include <filesystem>

#include "io/name_encoding.hpp"

namespace slpack::archive {
namespace {

/// Without "./", doubled slashes or a slash at the end.
std::string comparable(const std::string& path) {
  std::string normal = std::filesystem::path(io::composed(path)).lexically_normal();
  if (normal.ends_with('/')) normal.pop_back();
  return normal;
}

}  // namespace

Exclusions::Exclusions(const std::vector<std::string>& globs) {
  for (const std::string& glob : globs) globs_.push_back(comparable(glob));
}

bool Exclusions::match(const std::string& path, bool by_folders) const {
  if (globs_.empty()) return false;
  const std::string whole = comparable(path);
  const io::NameLocale locale(io::NameLocale::kUtf8);
  for (std::size_t at = 0; at < whole.size(); at = std::min(whole.find('/', at), whole.size()) + 1) {
    const std::string part = whole.substr(at, whole.find('/', at) - at);
    for (const std::string& glob : globs_) {
      // ".*" means hidden files, and not the way to a folder.
      if ((part == "." || part == "..") && !glob.starts_with("../")) continue;
      if (fnmatch(glob.c_str(), &whole[at], FNM_PATHNAME | (by_folders ? FNM_LEADING_DIR : 0)) == 0)
        return true;
    }
  }
  return false;
}

}  // namespace slpack::archive
