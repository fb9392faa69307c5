#pragma once

#include <array>
#include <functional>
#include <vector>

#include "archive/search/base_bitmaps.hpp"
#include "archive/search/seed_index.hpp"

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

using Visit = std::function<void(const Occurrence&)>;

/// How a match may differ from its pattern.
struct Tolerance {
  unsigned errors = 0;
  /// Whether insertions and deletions count among them, or only substitutions.
  bool has_indels = false;
  /// Whether an IUPAC code in the text matches the letters that it shares a base with.
  bool is_ambiguous = false;
  /// So many letters at a pattern's 3' end must match. Only without indels.
  unsigned exact_end = 0;
};

/// Finds many patterns at once in packed text, each with up to K errors.
///
/// Of K + 1 parts of a pattern, one occurs exactly, so the parts are sought and each answer is checked. For
/// bases both strands are always matched, since a reversed copy turns a hit on one into a hit on the other.
///
/// With indels, an occurrence is a range that holds a match, and is K letters longer than the pattern on
/// either side. Every match lies in one, unless that would leave the text. So an occurrence has a fixed
/// length either way, and depends on no letter outside it.
class Matcher {
 public:
  /// The most occurrences that one scan holds, beyond those of a single position.
  static constexpr std::size_t kMostHeld = 64 * kKiB;

  /// What is scanned.
  struct Window {
    symbols::Block text;
    /// If not null, the codes of the same letters. `text` then has A where they have no base.
    const std::uint8_t* codes = nullptr;
    /// Not null if some of those stand for several bases, which no seed would meet.
    const BaseBitmaps* bitmaps = nullptr;
  };

  Matcher(symbols::Alphabet alphabet, Tolerance tolerance)
      : alphabet_(alphabet), tolerance_(tolerance), seeds_(alphabet) {}

  /// `pattern` is longer than the errors.
  void add(Bytes pattern);
  /// Builds the tables. Afterwards many threads may scan.
  void prepare() { seeds_.prepare(); }

  [[nodiscard]] symbols::Alphabet alphabet() const { return alphabet_; }
  [[nodiscard]] Tolerance tolerance() const { return tolerance_; }
  [[nodiscard]] std::size_t size() const { return variants_.size() / 2; }
  [[nodiscard]] Bytes codes(std::uint32_t variant) const {
    return Bytes(codes_).subspan(variants_[variant].codes, variants_[variant].length);
  }
  /// Of a variant's occurrences.
  [[nodiscard]] std::uint64_t length(std::uint32_t variant) const {
    return variants_[variant].length + 2 * margin();
  }
  [[nodiscard]] std::uint64_t longest() const { return longest_; }
  /// What searching for these patterns may take, were one of `length` letters among them too.
  [[nodiscard]] std::uint64_t memory_with(std::uint64_t length) const;

  /// Of a variant against the codes at `text`, with no indel. More than K if that is no occurrence.
  [[nodiscard]] std::uint32_t mismatches_in_codes(const std::uint8_t* text, std::uint32_t variant) const;

  /// Adds to `found`, in order, the occurrences that start in [from, to) and lie in the window. Returns
  /// false, and adds none, if `found` would pass kMostHeld and the range has more than one position.
  bool scan(const Window& window, TextPosition from, TextPosition to, std::vector<Occurrence>& found) const;
  /// As `scan`, in as many steps as it takes.
  void scan_all(const Window& window, TextPosition from, TextPosition to, const Visit& visit) const;
  /// The same for a text that is not packed, whose first letter is at 0.
  void scan_codes(Bytes text, TextPosition from, TextPosition to, const Visit& visit) const;

 private:
  struct Variant {
    std::uint32_t length;
    /// Into `codes_` and `masks_`.
    std::size_t codes;
    std::size_t masks;
  };
  /// For each base, which of 32 letters allow it, at every other bit.
  using Masks = std::array<std::uint64_t, 4>;

  [[nodiscard]] std::uint64_t margin() const { return tolerance_.has_indels ? tolerance_.errors : 0; }
  void add_strand(Bytes pattern);
  /// One of a variant's K + 1 parts, and how far it lies into an occurrence.
  [[nodiscard]] std::pair<Bytes, std::size_t> part_of(std::uint32_t variant, std::size_t part) const;
  /// As SeedIndex::scan.
  [[nodiscard]] bool scan_bitmaps(const BaseBitmaps& bitmaps, std::uint64_t first, std::uint64_t count,
                                  const SeedIndex::Candidate& visit) const;
  /// More than K if there is no occurrence.
  [[nodiscard]] std::uint32_t errors_at(const Window& window, std::uint64_t at, std::uint32_t variant) const;
  [[nodiscard]] std::uint32_t mismatches_in_packed(const std::uint8_t* packed, std::uint64_t at,
                                                   const Variant& variant) const;

  const symbols::Alphabet alphabet_;
  const Tolerance tolerance_;
  SeedIndex seeds_;
  std::vector<Variant> variants_;
  Codes codes_;
  std::vector<Masks> masks_;
  std::uint64_t longest_ = 0;
};

}  // namespace slpack::search
