#pragma once

#include <functional>
#include <map>
#include <vector>

#include "archive/search/codes.hpp"
#include "text/symbols/block.hpp"
#include "text/symbols/word_filter.hpp"

namespace slpack::search {

/// Finds where any of many parts of patterns may occur exactly. It misses none, and may report more.
///
/// The text is looked at only every so many letters. A part has a seed for each of as many neighbouring
/// offsets, so wherever it lies, one of them is met.
class SeedIndex {
 public:
  /// Gets where a variant would start, counted from the start of the text. Returns false to stop.
  using Candidate = std::function<bool(std::uint64_t start, std::uint32_t variant)>;

  explicit SeedIndex(symbols::Alphabet alphabet) : alphabet_(alphabet) {}

  /// `part` lies `offset` symbols into its variant. A letter that is no base is sought as A.
  void add(std::uint32_t variant, Bytes part, std::size_t offset);
  /// Builds the tables. Afterwards many threads may scan.
  void prepare();

  /// The most candidates that one start can have.
  [[nodiscard]] std::uint64_t parts() const { return parts_; }
  /// What it holds once prepared.
  [[nodiscard]] std::uint64_t memory() const;

  /// Visits the candidates that start in [first, first + count) and whose part lies in `text`, in any order
  /// and perhaps several times. Returns false if it was stopped.
  [[nodiscard]] bool scan(const symbols::Block& text, std::uint64_t first, std::uint64_t count,
                          const Candidate& visit) const;

 private:
  struct Seed {
    std::uint64_t word;
    std::uint32_t variant;
    std::uint32_t offset;
  };
  /// In symbols.
  struct SeedShape {
    unsigned length;
    unsigned step;

    friend auto operator<=>(const SeedShape&, const SeedShape&) = default;
  };
  /// The seeds of one shape. Each table costs a pass over the text.
  struct SeedTable {
    std::vector<Seed> seeds;
    symbols::WordFilter filter;
    /// Where the seeds of each hash start, and then their end.
    std::vector<std::uint32_t> starts;
    unsigned shift = 0;
    std::uint64_t least_offset = ~std::uint64_t{0};
    std::uint64_t greatest_offset = 0;

    [[nodiscard]] std::size_t slot(std::uint64_t word) const { return (word * 0x9E3779B97F4A7C15) >> shift; }
  };

  /// False if the part is too short or too vague for this shape, or the shape too short for so many seeds.
  bool try_add_bases(SeedShape shape, std::uint32_t variant, Bytes part, std::size_t offset);
  void add_seed(SeedShape shape, std::uint64_t word, std::uint32_t variant, std::size_t offset);
  /// The bits of a word of the text that a seed stands for.
  [[nodiscard]] std::uint64_t compared_bits(SeedShape shape) const;

  const symbols::Alphabet alphabet_;
  std::map<SeedShape, SeedTable> tables_;
  std::uint64_t parts_ = 0;
  std::uint64_t seeds_ = 0;
};

}  // namespace slpack::search
