#pragma once

// A late sample is mostly copies of early text, which is full of short copies of its own repeats. Following
// those to their literals takes a page for every few bases. For a large sample it is quicker to decode the
// early text once, in order, and keep it.

#include <functional>
#include <span>

#include "archive/read/readers.hpp"

namespace slpack::archive {

struct TextRange {
  TextPosition begin;
  TextPosition end;
};

/// How far the base text is best preloaded before `wanted` is read, judging by the copies that a few probes
/// of it lead to. It is 0 if that does not pay.
TextPosition preload_end(Cursor& cursor, std::span<const TextRange> wanted);

/// Decodes and keeps the costly parts of the base text before `end`, and calls `after_step` now and then.
/// Each reader draws kPreloadMemory meanwhile.
void preload(Readers& readers, TextPosition end, const std::function<void()>& after_step);

inline constexpr std::uint64_t kPreloadMemory = kMiB;

// Neither reports damage, which may lie in pages that `wanted` does not need.

}  // namespace slpack::archive
