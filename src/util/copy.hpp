#pragma once

#include <cstdint>

#include "util/units.hpp"

namespace slpack {

/// Both strands of a text lie on one signed axis: place p >= 0 is symbol p, and place -1 - p is its
/// complement. A copy from either strand then runs forwards, and is described by one number: the place of its
/// source less the position of its target.
using Diagonal = std::int64_t;

/// A factor that repeats earlier text. Its source ends at or before its target.
struct Copy {
  TextPosition target;
  std::uint64_t length = 0;
  Diagonal diagonal = 0;

  static Copy from(TextPosition source, bool reversed, TextPosition target, std::uint64_t length) {
    const auto place = static_cast<std::int64_t>(reversed ? 0 - (source.value + length) : source.value);
    return {target, length, place - static_cast<std::int64_t>(target.value)};
  }

  [[nodiscard]] TextPosition end() const { return target + length; }
  [[nodiscard]] std::int64_t place() const { return static_cast<std::int64_t>(target.value) + diagonal; }
  /// Whether the target is the reverse complement of the source.
  [[nodiscard]] bool reversed() const { return place() < 0; }
  /// The lowest position of the source.
  [[nodiscard]] TextPosition source() const {
    const auto at = static_cast<std::uint64_t>(place());
    return {reversed() ? 0 - at - length : at};
  }
  /// The part whose target is [begin, stop).
  [[nodiscard]] Copy slice(TextPosition begin, TextPosition stop) const {
    return {begin, stop - begin, diagonal};
  }
  /// The part whose source is [begin, stop).
  [[nodiscard]] Copy slice_by_source(TextPosition begin, TextPosition stop) const {
    const std::uint64_t skip = reversed() ? source() + length - stop : begin - source();
    return {target + skip, stop - begin, diagonal};
  }
  /// Whether the source lies on one strand, wholly before the target.
  [[nodiscard]] bool is_valid() const {
    if (reversed() && place() + static_cast<std::int64_t>(length) > 0) return false;
    return source() + length <= target;
  }

  friend bool operator==(const Copy&, const Copy&) = default;
};

}  // namespace slpack
