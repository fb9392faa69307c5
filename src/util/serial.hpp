#pragma once

// Integers and strings as bytes: fixed widths in little-endian order, and LEB128 varints.

#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "util/units.hpp"

namespace slpack {

using ByteVector = std::vector<std::uint8_t>;

/// Bytes that break their format. Whoever knows the file turns this into a DamagedArchive.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* otherwise) {
  if (!holds) [[unlikely]] {
    throw Malformed(otherwise);
  }
}

inline std::uint64_t checked_add(std::uint64_t a, std::uint64_t b) {
  require(!__builtin_add_overflow(a, b, &a), "a length overflows");
  return a;
}

inline void put_bytes(ByteVector& out, Bytes bytes) { out.insert(out.end(), bytes.begin(), bytes.end()); }

inline void put_fixed(ByteVector& out, std::uint64_t value, unsigned width) {
  for (unsigned i = 0; i < width; ++i) out.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
}

inline void put_varint(ByteVector& out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<std::uint8_t>(value | 0x80));
  out.push_back(static_cast<std::uint8_t>(value));
}

inline void put_string(ByteVector& out, std::string_view text) {
  put_varint(out, text.size());
  put_bytes(out, bytes_of(text));
}

/// Reads what the functions above write, and throws Malformed at the end of its bytes.
class ByteReader {
 public:
  explicit ByteReader(Bytes bytes) : rest_(bytes) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] Bytes rest() const { return rest_; }

  Bytes bytes(std::uint64_t count) {
    require(count <= rest_.size(), "a field is cut short");
    const Bytes taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }
  std::uint8_t byte() { return bytes(1)[0]; }
  std::string_view string() { return text_of(bytes(varint())); }

  std::uint64_t fixed(unsigned width) {
    std::uint64_t value = 0;
    for (unsigned i = 0; i < width; ++i) value |= std::uint64_t{byte()} << (8 * i);
    return value;
  }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const std::uint8_t next = byte();
      require(shift < 63 || next <= 1, "a number overflows");
      value |= std::uint64_t{next & 0x7FU} << shift;
      if (next < 0x80) return value;
    }
  }

 private:
  Bytes rest_;
};

}  // namespace slpack
