#pragma once

// The parser looks at 64 bases at a time, as one bit of a word for each.

#include <cstdint>

#include "text/symbols/packed.hpp"

namespace slpack::parse {

inline constexpr std::int64_t kBitWindow = 64;

/// Bits 0, 2, 4, ... as bits 0, 1, 2, ...
inline std::uint64_t even_bits(std::uint64_t word) {
  word &= 0x5555555555555555;
  word = (word | (word >> 1)) & 0x3333333333333333;
  word = (word | (word >> 2)) & 0x0F0F0F0F0F0F0F0F;
  word = (word | (word >> 4)) & 0x00FF00FF00FF00FF;
  word = (word | (word >> 8)) & 0x0000FFFF0000FFFF;
  return (word | (word >> 16)) & 0xFFFFFFFF;
}

inline std::uint64_t bits_from(std::int64_t first) {
  return first < kBitWindow ? ~std::uint64_t{0} << first : 0;
}

/// One bit for each of 64 bases: whether they differ.
inline std::uint64_t mismatches_of(const std::uint8_t* a, std::int64_t a_at, const std::uint8_t* b,
                                   std::int64_t b_at) {
  const std::uint64_t low = symbols::load_bases(a, a_at) ^ symbols::load_bases(b, b_at);
  const std::uint64_t high = symbols::load_bases(a, a_at + 32) ^ symbols::load_bases(b, b_at + 32);
  return even_bits(low | (low >> 1)) | (even_bits(high | (high >> 1)) << 32);
}

/// The low and the high bits of some bases apart, so that a shift by one base is a shift by one bit.
struct Planes {
  __extension__ using Wide = unsigned __int128;

  Wide low = 0;
  Wide high = 0;

  Planes(const std::uint8_t* packed, std::int64_t at, std::int64_t count) {
    for (std::int64_t done = 0; done < count; done += 32) {
      const std::uint64_t bases = symbols::load_bases(packed, at + done);
      low |= Wide{even_bits(bases)} << done;
      high |= Wide{even_bits(bases >> 1)} << done;
    }
  }
};

}  // namespace slpack::parse
