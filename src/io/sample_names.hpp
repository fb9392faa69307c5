#pragma once

#include <string>
#include <string_view>

namespace slpack::io {

struct SampleNames {
  /// The file's name less its compression suffixes and then a FASTA suffix. Never empty.
  std::string name;
  /// The name that its unpacked bytes are restored under.
  std::string file_name;
};

/// Names the input at `path`; "-" is called "stdin". `name` does not depend on `was_compressed`, so it is
/// known before the file is opened.
[[nodiscard]] SampleNames sample_names(const std::string& path, bool was_compressed);

/// Whether `name` is one path component, so that a file made under it stays inside its folder.
[[nodiscard]] bool is_safe_file_name(std::string_view name);

[[nodiscard]] bool has_compression_suffix(std::string_view name);

}  // namespace slpack::io
