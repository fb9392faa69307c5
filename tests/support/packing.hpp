#pragma once

#include <string>
#include <string_view>

#include "text/symbols/packed.hpp"

namespace slpack::test {

/// Packs a base at a time, without the kernels.
inline symbols::PackedBuffer packed(std::string_view text, symbols::Alphabet alphabet) {
  symbols::PackedBuffer buffer(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (alphabet == symbols::Alphabet::kBytes) {
      buffer.data()[i] = static_cast<std::uint8_t>(text[i]);
    } else {
      buffer.data()[i / 4] |=
          static_cast<std::uint8_t>(std::string_view("ACGT").find(text[i]) << (2 * (i % 4)));
    }
  }
  return buffer;
}

inline std::string unpacked_bases(const std::uint8_t* bytes, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += "ACGT"[bytes[i / 4] >> (2 * (i % 4)) & 3];
  return text;
}

}  // namespace slpack::test
