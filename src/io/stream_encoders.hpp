#pragma once

// bzip2, xz and zstd, each written as one stream with its checksum.

#include "io/encoder.hpp"

namespace slpack::io {

/// What each library needs at the level used, with our buffer, rounded up.
inline constexpr std::uint64_t kBzip2EncoderMemory = 8 * kMiB;
inline constexpr std::uint64_t kXzEncoderMemory = 9 * kMiB;
inline constexpr std::uint64_t kZstdEncoderMemory = 4 * kMiB;

[[nodiscard]] std::unique_ptr<Encoder> make_bzip2_encoder();
[[nodiscard]] std::unique_ptr<Encoder> make_xz_encoder();
[[nodiscard]] std::unique_ptr<Encoder> make_zstd_encoder();

}  // namespace slpack::io
