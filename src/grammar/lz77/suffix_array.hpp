#pragma once

#include <cstdint>
#include <span>

#include "util/units.hpp"

namespace slpack::lz77 {

/// The most letters that 32-bit suffix arrays serve.
inline constexpr std::uint64_t kMaxSortedText = (std::uint64_t{1} << 31) - 2;

/// Fills `suffixes`, which is as long as the text.
void sort_suffixes(Bytes text, std::span<std::int32_t> suffixes);

/// Fills `ranks`, and `lcp` with what each suffix shares with the one before it (Kasai et al., 2001).
void find_common_prefixes(Bytes text, std::span<const std::int32_t> suffixes, std::span<std::int32_t> ranks,
                          std::span<std::int32_t> lcp);

}  // namespace slpack::lz77
