#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace slpack::parse {

/// For a hash, the number of the latest word that had it. A word whose place another has taken is forgotten,
/// and now and then an answer is about another word.
class WordTable {
 public:
  static constexpr std::uint32_t kNone = 0;
  /// Words count from 1, and stay below 2^this.
  static constexpr unsigned kNumberBits = 24;

  /// Empties it. The size is a power of two.
  void reset(std::size_t size) { places_.assign(size, kNone); }

  /// Returns the number that the hash had.
  std::uint32_t exchange(std::uint64_t hash, std::uint32_t number) {
    const std::uint32_t found =
        std::exchange(places_[place_of(hash)], check_of(hash) | number) ^ check_of(hash);
    return found >> kNumberBits == 0 ? found : kNone;
  }
  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&places_[place_of(hash)], 1); }

  /// Its memory, for another use until the next reset.
  [[nodiscard]] std::span<std::uint32_t> room() { return places_; }

 private:
  // The index thins itself by the high bits of a hash, and a log keeps the strand in the lowest.
  [[nodiscard]] static std::uint64_t mixed(std::uint64_t hash) { return (hash >> 1) * 0x9E3779B97F4A7C15; }
  [[nodiscard]] std::size_t place_of(std::uint64_t hash) const {
    return mixed(hash) >> 32 & (places_.size() - 1);
  }
  [[nodiscard]] static std::uint32_t check_of(std::uint64_t hash) {
    return static_cast<std::uint32_t>(mixed(hash) >> 32) >> kNumberBits << kNumberBits;
  }

  std::vector<std::uint32_t> places_;
};

}  // namespace slpack::parse
