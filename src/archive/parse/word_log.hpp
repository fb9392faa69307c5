#pragma once

#include <array>
#include <span>
#include <vector>

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/word_table.hpp"

namespace slpack::parse {

/// Bases that the parser looks up: a sampled k-mer, or the word across a variant.
struct Word {
  std::uint64_t hash;
  TextPosition position;
  std::uint32_t length;
  /// Whether the word there is the reverse complement of the canonical one.
  bool flipped;

  /// The diagonal on which it meets the same word at another site.
  [[nodiscard]] Diagonal diagonal_to(KmerIndex::KmerSite site) const {
    const auto there = static_cast<std::int64_t>(site.position.value);
    return (site.flipped == flipped ? there : -there - length) - static_cast<std::int64_t>(position.value);
  }
};

/// The words that one block would have added to the index, had that not been shared. Those past its capacity
/// are lost, which costs only size.
class WordLog {
 public:
  static constexpr std::uint64_t kLongestBlock = std::uint64_t{1} << 21;
  static constexpr std::uint32_t kLongestWord = (1U << 11) - 1;

  struct Entry {
    /// With the strand in the lowest bit, which the index does not read.
    std::uint64_t hash;
    std::uint32_t at : 21;
    std::uint32_t length : 11;
    /// An earlier word that may be the same, as a WordTable gave it. While the block is drafted, it is that
    /// word's place here plus one. The epoch then links the entry to the words of earlier blocks instead.
    std::uint32_t earlier;
  };

  static constexpr std::uint64_t memory(std::uint64_t capacity) {
    return capacity * (sizeof(Entry) + sizeof(std::uint32_t) + 1);
  }

  /// The capacity is a power of two.
  explicit WordLog(std::uint64_t capacity) : entries_(capacity), parts_(capacity) {}

  /// Forgets all words, for a block that starts at `start`.
  void clear(TextPosition start);
  /// Adds to `sites` the latest places of a word in this block, as many as make `candidates` and at least
  /// one, and logs it.
  void find_and_add(const Word& word, unsigned candidates, KmerIndex::KmerSites& sites);
  void prefetch(std::uint64_t hash) const { latest_.prefetch(hash); }
  /// Logs a word that nothing in this epoch will find.
  void add(const Word& word);
  /// Keeps an entry out of the index.
  void drop(std::size_t entry) { parts_[entry] = kDropped; }
  /// Comes after the last word, and before the next two.
  void sort_by_part(const KmerIndex& index);
  [[nodiscard]] std::size_t kept() const { return part_starts_.back(); }
  void add_to(KmerIndex& index, unsigned part) const;

  [[nodiscard]] std::span<Entry> entries() { return std::span(entries_).first(size_); }
  /// Another thread may ask for these while words are added.
  [[nodiscard]] const Entry& entry(std::size_t number) const { return entries_[number]; }
  [[nodiscard]] Word word_of(const Entry& entry) const {
    return {entry.hash & ~std::uint64_t{1}, start_ + entry.at, entry.length, (entry.hash & 1) != 0};
  }

  [[nodiscard]] static bool are_same(std::uint64_t hash, std::uint64_t other) { return (hash ^ other) <= 1; }

 private:
  static constexpr std::uint8_t kDropped = KmerIndex::kParts;

  std::vector<Entry> entries_;
  WordTable latest_;
  /// For each entry, its part of the index.
  std::vector<std::uint8_t> parts_;
  /// The entries' numbers, part after part. It has the room of `latest_`, which is no longer needed by then.
  std::span<std::uint32_t> by_part_;
  std::array<std::uint32_t, KmerIndex::kParts + 1> part_starts_{};
  std::uint32_t size_ = 0;
  TextPosition start_;
};

}  // namespace slpack::parse
