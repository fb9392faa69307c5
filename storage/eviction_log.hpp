#pragma once

#include <array>
#include <cstdint>

namespace slpack::storage {

/// Tells what an LRU cache would gain from more room. A miss on an entry that left N bytes of evictions ago
/// would have been a hit with about N bytes more. A sample of the entries is remembered. For one thread.
class EvictionLog {
 public:
  /// The cache could use up to `most_bytes`, and its entries take about `entry_bytes` each.
  EvictionLog(std::uint64_t most_bytes, std::uint64_t entry_bytes);

  void evicted(std::uint64_t key);
  /// `seconds` is what the miss cost. Every miss is to be told, whether or not its entry was ever there.
  void missed(std::uint64_t key, double seconds);

  /// The seconds that recent misses would have saved for each byte, by the best growth of up to `reach`
  /// bytes. Growth comes in steps of at least `step`.
  [[nodiscard]] double gain(std::uint64_t step, std::uint64_t reach) const;
  /// Makes the misses so far count less.
  void fade(double factor);

  /// Both since the start.
  [[nodiscard]] std::uint64_t evictions() const { return evictions_; }
  [[nodiscard]] double seconds_missed() const { return seconds_missed_; }

 private:
  struct Departure {
    std::uint64_t key = 0;
    /// The count of evictions just after it, or 0 for none.
    std::uint64_t time = 0;
  };
  static constexpr std::size_t kDepartures = 2048;

  /// Null for a key that is not in the sample.
  [[nodiscard]] Departure* place_of(std::uint64_t key);

  std::uint64_t entry_bytes_;
  /// One key in this many is in the sample. A power of two.
  std::uint64_t sampling_;
  std::uint64_t evictions_ = 0;
  double seconds_missed_ = 0;
  std::array<Departure, kDepartures> departures_{};
  /// Entry i has the seconds that up to 2^i more bytes would have saved, but not half as many.
  std::array<double, 64> savings_{};
};

}  // namespace slpack::storage
