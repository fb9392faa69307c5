#pragma once

#include <span>

#include "archive/parse/spelled_reader.hpp"

namespace slpack::parse {

/// The bases that a block may be copied from: the history up to `settled`, and then whole blocks that may not
/// have reached it yet. There may be a gap between those and the block itself.
struct EarlierText {
  SpelledReader* history = nullptr;
  TextPosition settled;
  std::span<const symbols::Block> blocks = {};

  [[nodiscard]] TextPosition end() const { return blocks.empty() ? settled : blocks.back().end(); }
  /// As History::read.
  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
            std::uint64_t at) const;
};

}  // namespace slpack::parse
