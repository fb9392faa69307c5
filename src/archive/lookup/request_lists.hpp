#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "slpack/error.hpp"

namespace slpack::archive {

/// A request's single value, unless it is empty, and then its list of more.
inline std::vector<std::string> joined(const std::string& first, std::vector<std::string> more) {
  if (!first.empty()) more.insert(more.begin(), first);
  return more;
}

/// A second reader of standard input would find it empty. `archive` is its path, or its name in messages.
inline void refuse_stdin_twice(const std::string& archive, const std::vector<std::string>& paths,
                               const std::vector<std::string>& more = {}) {
  const auto is_stdin = [](const std::string& path) {
    return path == "-" || path == "/dev/stdin" || path == "/dev/fd/0";
  };
  const bool is_taken = archive == "standard input" || is_stdin(archive);
  if (std::ranges::count_if(paths, is_stdin) + std::ranges::count_if(more, is_stdin) > (is_taken ? 0 : 1)) {
    throw Error("standard input", "is named twice, and can be read only once; put one of the two in a file");
  }
}

}  // namespace slpack::archive
