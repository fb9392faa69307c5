#pragma once

#include <cstddef>
#include <string_view>

#include "util/units.hpp"

namespace slpack::io {

enum class Compression { kNone, kGzip, kBzip2, kXz, kZstd };

/// How much of a file's start detect_compression looks at.
inline constexpr std::size_t kHeadBytes = 10;

/// Tells formats apart by `head`, the start of a file. The name matters only when the magic number matches
/// and the header is cut short or malformed: under a suffix such as .bz2 that is damage, and otherwise
/// chance.
[[nodiscard]] Compression detect_compression(Bytes head, std::string_view file_name);

}  // namespace slpack::io
