#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "util/serial.hpp"

namespace slpack::archive {

/// Writes the texts of a page's stretches so that zstd sees them repeat. Two kinds of number change in every
/// header and yet say nothing: a counter, and the length of the record. Each becomes a one-byte mark.
class HeaderCoder {
 public:
  /// The marks that end a text, and that make the next byte stand for itself.
  static constexpr std::uint8_t kEnd = 0x00;
  static constexpr std::uint8_t kEscape = 0x01;

  void encode(std::string_view text, std::uint64_t residues, bool is_header, ByteVector& out);
  /// Appends one text to `out`.
  void decode(ByteReader& in, std::uint64_t residues, bool is_header, std::string& out);

 private:
  static constexpr std::size_t kCounters = 8;

  void remember_numbers(std::string_view header);

  /// The first numbers of the last header, each with 1 added. Empty where there was none.
  std::array<std::string, kCounters> successors_;
};

}  // namespace slpack::archive
