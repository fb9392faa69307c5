#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "archive/pages/range_coder.hpp"

namespace slpack::archive {

/// Codes what follows the names in a page's headers, smaller than zstd does and far more slowly.
///
/// Several contexts each give a chance for the next bit, and a learning weighted sum of their log-odds gives
/// the chance that is coded. Inside a repeat of earlier text, one such bit says that the next byte repeats
/// too.
class DescriptionModel {
 public:
  /// It takes 3 MiB, and keeps every byte that it is given.
  explicit DescriptionModel(std::size_t expected_bytes);

  /// A name is context for the bytes after it.
  void start_row(std::string_view name);
  /// The decoder ignores `byte`.
  template <typename Coder>
  std::uint8_t code(Coder& coder, std::uint8_t byte);

 private:
  static constexpr std::size_t kInputs = 7;
  static constexpr std::size_t kSightings = 4;
  using InputWeights = std::array<std::array<std::int32_t, kSightings>, kInputs>;

  template <typename Coder>
  bool code_bit(Coder& coder, std::uint32_t node, InputWeights& weights, bool bit);
  void take(std::uint8_t byte);

  /// Names and descriptions so far.
  ByteVector seen_;
  /// The last eight of those bytes, the latest lowest.
  std::uint64_t recent_ = 0;
  std::uint64_t word_ = 0;
  std::uint64_t last_word_ = 0;
  std::uint64_t name_end_ = 0;
  /// Where in `seen_` the next byte is expected to be, or 0, and how many before it were as expected.
  std::uint32_t match_ = 0;
  std::uint32_t matched_ = 0;
  std::vector<std::uint32_t> followers_;
  std::array<std::uint32_t, kInputs> contexts_{};
  /// A chance in twelve bits, above a count of sightings in four.
  std::vector<std::uint16_t> counters_;
  /// For whole bytes, by the length of the repeat; then for bits, by how well the repeat has foretold them.
  std::vector<InputWeights> weights_;
};

}  // namespace slpack::archive
