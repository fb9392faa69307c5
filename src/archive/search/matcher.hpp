#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "text/symbols/block.hpp"

namespace slpack::search {

struct Occurrence {
  TextPosition start;
  /// Twice the number of the pattern in its matcher, plus one for the reverse strand.
  std::uint32_t variant;
  std::uint32_t mismatches;

  friend bool operator==(const Occurrence&, const Occurrence&) = default;
  friend bool operator<(const Occurrence& a, const Occurrence& b) {
    return a.start != b.start ? a.start < b.start : a.variant < b.variant;
  }
};

/// Finds many patterns at once in packed text, each with up to K mismatches.
///
/// Of K + 1 parts of a pattern, one occurs exactly. A word from each part goes into a table, the text's
/// words are looked up there, and each answer is checked 32 bases at a time. For bases both strands are
/// always matched, since a reversed copy turns a hit on one into a hit on the other.
class Matcher {
 public:
  /// The most occurrences that one scan holds, beyond those of a single position.
  static constexpr std::size_t kMostHeld = 64 * kKiB;

  /// What is scanned.
  struct Window {
    symbols::Block text;
    /// If not null, laid out as the bases are, and not 0 where the text has a letter that is no base. Then
    /// only occurrences over such a letter are found.
    const std::uint8_t* unknown = nullptr;
  };

  Matcher(symbols::Alphabet alphabet, unsigned mismatches) : alphabet_(alphabet), mismatches_(mismatches) {}

  /// `letters` are more than the mismatches, and for bases all IUPAC codes.
  void add(std::string_view letters);
  /// Builds the tables. Afterwards many threads may scan.
  void prepare();

  [[nodiscard]] symbols::Alphabet alphabet() const { return alphabet_; }
  [[nodiscard]] unsigned mismatches() const { return mismatches_; }
  [[nodiscard]] std::size_t size() const { return variants_.size() / 2; }
  [[nodiscard]] std::uint64_t length(std::uint32_t variant) const { return variants_[variant].length; }
  [[nodiscard]] std::uint64_t longest() const { return longest_; }
  /// What searching for these patterns may take, were one of `length` letters among them too.
  [[nodiscard]] std::uint64_t memory_with(std::uint64_t length) const;

  /// Adds to `found`, in order, the occurrences that start in [from, to) and lie in the window. Returns
  /// false, and adds none, if `found` would pass kMostHeld and the range has more than one position.
  bool scan(const Window& window, TextPosition from, TextPosition to, std::vector<Occurrence>& found) const;
  /// As `scan`, in as many steps as it takes.
  void scan_all(const Window& window, TextPosition from, TextPosition to,
                const std::function<void(const Occurrence&)>& visit) const;

 private:
  struct Variant {
    std::uint32_t length;
    /// Into `masks_`, or into `bytes_`.
    std::size_t offset;
  };
  /// For each base, which of 32 letters allow it, at every other bit.
  using Masks = std::array<std::uint64_t, 4>;

  struct Seed {
    std::uint64_t word;
    std::uint32_t variant;
    std::uint32_t offset;
  };
  /// The seeds of one length.
  struct SeedTable {
    std::vector<Seed> seeds;
    /// Where the seeds of each hash start, and then their end.
    std::vector<std::uint32_t> starts;
    unsigned shift = 0;
    std::uint64_t least_offset = ~std::uint64_t{0};
    std::uint64_t greatest_offset = 0;

    [[nodiscard]] std::size_t slot(std::uint64_t word) const { return (word * 0x9E3779B97F4A7C15) >> shift; }
  };

  void add_strand(const std::vector<unsigned>& allowed);
  void add_base_seeds(std::span<const unsigned> part, std::size_t offset);
  void add_bytes(std::string_view letters);
  void add_seed(unsigned length, std::uint64_t word, std::size_t offset);
  /// More than K if it does not count as an occurrence.
  [[nodiscard]] std::uint32_t mismatches_at(const Window& window, std::uint64_t at,
                                            const Variant& variant) const;

  const symbols::Alphabet alphabet_;
  const unsigned mismatches_;
  std::vector<Variant> variants_;
  std::vector<Masks> masks_;
  std::string bytes_;
  /// By the length of the seeds, in symbols.
  std::map<unsigned, SeedTable> tables_;
  std::uint64_t seeds_ = 0;
  std::uint64_t letters_ = 0;
  std::uint64_t longest_ = 0;
};

}  // namespace slpack::search
