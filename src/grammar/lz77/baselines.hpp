#pragma once

// The dictionary coders that the papers compare with, by their numbers of factors.

#include "grammar/lz77/lz77.hpp"

namespace slpack::lz77 {

/// Greedy LZ77 in which a factor lies wholly within the `window` letters before it.
std::uint64_t count_windowed_lz77(TextFile text, std::uint32_t window);

/// LZW with a dictionary that never fills.
std::uint64_t count_lzw(TextFile text, storage::Workspace& workspace);

}  // namespace slpack::lz77
