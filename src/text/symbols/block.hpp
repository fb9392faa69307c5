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

}  // namespace slpack::symbols
