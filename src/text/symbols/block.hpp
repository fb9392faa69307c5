#pragma once

#include "text/symbols/packed.hpp"
#include "util/units.hpp"

namespace slpack::symbols {

/// A view of consecutive symbols of a text, packed from the start of a buffer that has the slack around it.
struct Block {
  const std::uint8_t* packed = nullptr;
  TextPosition start;
  std::uint64_t size = 0;

  [[nodiscard]] TextPosition end() const { return start + size; }
};

/// The bases of a block that lie hidden under letters such as N. Any values will do for them, so the parser
/// picks those that let a copy run on.
struct HiddenBases {
  /// Laid out as the block is, with T where a base is hidden and A elsewhere. Null if none is.
  const std::uint8_t* mask = nullptr;
  /// The block's own buffer.
  std::uint8_t* packed = nullptr;
};

}  // namespace slpack::symbols
