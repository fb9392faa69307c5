#pragma once

// What the name of an output says about its format.

#include <string>
#include <string_view>

namespace slpack::io {

enum class OutputFormat { kPlain, kGzip, kBgzf, kBzip2, kXz, kZstd };

struct FormatSuffix {
  /// In lower case, with its dot. Empty for a name that promises no format.
  std::string_view text;
  /// What is written under it. For .gz that is BGZF, which is gzip that samtools can index.
  OutputFormat format = OutputFormat::kPlain;
  /// The format that it promises, for messages.
  std::string_view promise;

  /// Whether a file in `other` keeps the promise.
  [[nodiscard]] bool allows(OutputFormat other) const;
};

/// The suffix of `path`, in any case.
[[nodiscard]] FormatSuffix format_suffix(std::string_view path);

/// Throws if `path`, where an archive is to be made, promises another format.
void check_archive_name(const std::string& path);

}  // namespace slpack::io
