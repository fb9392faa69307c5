#pragma once

#include <cstdint>
#include <cstring>

namespace slpack::fasta {

inline constexpr std::size_t kCopyBlock = 32;

/// Copies `count` bytes, and reads and writes up to kCopyBlock more. For a line of ordinary width, that is
/// several times faster than a call to memcpy.
inline void copy_in_blocks(const std::uint8_t* from, std::size_t count, std::uint8_t* to) {
  std::size_t done = 0;
  do {
    std::memcpy(to + done, from + done, kCopyBlock);
    done += kCopyBlock;
  } while (done < count);
}

}  // namespace slpack::fasta
