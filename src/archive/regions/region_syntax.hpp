#pragma once

// Regions as people write them. Nothing here looks at an archive.

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

namespace slpack::archive {

/// Counted from 0, less the end.
struct Interval {
  static constexpr std::uint64_t kToEnd = std::numeric_limits<std::uint64_t>::max();

  std::uint64_t begin = 0;
  std::uint64_t end = kToEnd;
  /// Whether `end` counts from the second start of a circular record.
  bool wraps = false;

  friend bool operator==(const Interval&, const Interval&) = default;
};

/// Reads what follows the colon of a region, as samtools does: FROM-TO, FROM, FROM-, -TO or nothing, counted
/// from 1 with both ends included. A number may have commas, a fraction, and k, M, G or an exponent. Nothing
/// for text of any other form, or that runs backwards in a record that is not `circular`.
std::optional<Interval> parse_range(std::string_view text, bool circular = false);

/// Nothing unless all of `text` is digits, of a number that fits.
std::optional<std::uint64_t> parse_integer(std::string_view text);

/// `text` without a pair of double quotes around it, such as R and spreadsheets add.
std::string_view unquoted(std::string_view text);

}  // namespace slpack::archive
