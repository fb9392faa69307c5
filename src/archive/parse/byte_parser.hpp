#pragma once

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/parser.hpp"

namespace slpack::parse {

/// The sampled parser for bytes. It takes only the repeats that zstd cannot see from within one page of
/// literals: the far ones, and the very long.
class ByteParser final : public BlockParser {
 public:
  ByteParser(grammar::History& history, KmerIndex& index);

  void parse(const symbols::Block& block, const symbols::HiddenBases& hidden,
             std::vector<Copy>& copies) override;
  void index(const symbols::Block& block) override;
  [[nodiscard]] unsigned word_length() const override;

 private:
  /// The match through `at` whose source is `distance` before it, from no earlier than `floor`.
  Match match_at(TextPosition at, std::uint64_t distance, TextPosition floor, TextPosition stop);
  /// How many bytes from `target` on, up to `limit`, equal those from `source` on; or those before,
  /// backwards.
  std::uint64_t extend(TextPosition target, TextPosition source, std::uint64_t limit, bool backwards);

  grammar::History& history_;
  KmerIndex& index_;
  symbols::Block block_;
  symbols::PackedBuffer source_;
  /// Of the last copy; 0 if there was none.
  std::uint64_t last_distance_ = 0;
};

}  // namespace slpack::parse
