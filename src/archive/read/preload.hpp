#pragma once

// Later samples are mostly copies of early text, which is full of short copies of its own repeats. Following
// those to their literals takes a page for every few bases. Whatever will read much of the early text, in any
// order, does better to decode it once and keep it.
//
// Nothing here reports damage, which may lie in pages that the caller will not need.

#include <functional>
#include <span>

#include "archive/read/readers.hpp"

namespace slpack::archive {

/// How far the base text is best preloaded before `wanted` is read, judging by the copies that a few probes
/// of it lead to. It is 0 if that does not pay.
TextPosition preload_end(Cursor& cursor, std::span<const TextRange> wanted);

/// The same before `count` bases are read in short ranges that are scattered as `examples` are.
TextPosition preload_end_for_scattered(Cursor& cursor, std::span<const TextRange> examples,
                                       std::uint64_t count);

/// What a preload takes for each reader. The caller accounts for it.
inline constexpr std::uint64_t kPreloadMemory = kMiB;

/// How a preload tells what is costly.
enum class Costly {
  /// By the directory, which misses long copies at the end of long chains, but reads nothing in vain.
  kByPages,
  /// By decoding all of it.
  kByTrial,
  /// It does not, and keeps everything.
  kAll,
};

/// Decodes the costly parts of a range of a text, each cursor on a thread, and adds them to `kept`. It calls
/// `after_step` now and then.
void preload(std::span<Cursor* const> cursors, KeptText& kept, symbols::Alphabet alphabet, TextRange whole,
             Costly costly, const std::function<void()>& after_step);
/// The same for all the text before `end`.
void preload(Readers& readers, symbols::Alphabet alphabet, TextPosition end,
             const std::function<void()>& after_step, Costly costly = Costly::kByPages);

}  // namespace slpack::archive
