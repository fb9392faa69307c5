#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <string_view>

namespace slpack {

inline constexpr std::uint64_t kKiB = 1024;
inline constexpr std::uint64_t kMiB = 1024 * kKiB;
inline constexpr std::uint64_t kGiB = 1024 * kMiB;

using Bytes = std::span<const std::uint8_t>;
using MutableBytes = std::span<std::uint8_t>;

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
inline std::string_view text_of(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// A point on one axis. Points on different axes do not mix; a distance is a plain integer.
template <typename Axis>
struct Coordinate {
  std::uint64_t value = 0;

  friend constexpr bool operator==(const Coordinate&, const Coordinate&) = default;
  friend constexpr auto operator<=>(const Coordinate&, const Coordinate&) = default;
  friend constexpr Coordinate operator+(Coordinate at, std::uint64_t by) { return {at.value + by}; }
  friend constexpr Coordinate operator-(Coordinate at, std::uint64_t by) { return {at.value - by}; }
  friend constexpr std::uint64_t operator-(Coordinate to, Coordinate from) { return to.value - from.value; }
  constexpr Coordinate& operator+=(std::uint64_t by) { return *this = *this + by; }
};

/// Counts symbols from the start of a text.
using TextPosition = Coordinate<struct TextAxis>;
struct TextRange {
  TextPosition begin;
  TextPosition end;
};

/// Counts bytes from the start of a file.
using FileOffset = Coordinate<struct FileAxis>;

constexpr std::uint64_t divide_up(std::uint64_t value, std::uint64_t by) {
  return value / by + (value % by != 0 ? 1 : 0);
}

}  // namespace slpack
