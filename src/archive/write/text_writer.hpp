#pragma once

#include <span>

#include "archive/container/columns.hpp"
#include "archive/pages/factor_page.hpp"
#include "archive/pages/literal_page.hpp"
#include "archive/write/chain_limiter.hpp"
#include "text/symbols/block.hpp"

namespace slpack::archive {

/// Turns a parsed text into its factor, model and literal pages.
class TextWriter {
 public:
  static constexpr std::uint64_t memory(std::size_t group_tokens) {
    return FactorWriter::memory(group_tokens) + kMiB;
  }

  /// Goes on from the text of `earlier`. The limiter must outlive the writer. `best` makes smaller pages that
  /// are slower to read, and takes LiteralWriter::kModelledMemory more.
  TextWriter(symbols::Alphabet alphabet, const Trailer& earlier, ChainLimiter& limiter, bool best = false,
             std::size_t group_tokens = FactorWriter::kGroupTokens);

  /// Adds the next block, whose `copies` are in order; the rest of it is literals.
  void add(const symbols::Block& block, std::span<const Copy> copies, Outbox& out);
  /// The two halves of `add`, which may run on two threads for different blocks. The first replaces the
  /// `copies` that are too deep.
  void limit(std::vector<Copy>& copies);
  void add_limited(const symbols::Block& block, std::span<const Copy> copies, Outbox& out);
  /// Says whether the blocks to come are residues of proteins.
  void expect_proteins(bool proteins) { literals_.expect_proteins(proteins); }
  /// Adds a copy that starts at the end of the text, and whose symbols are not at hand.
  void add_copy(const Copy& copy, Outbox& out);
  void finish(Outbox& out);

  /// Copies and runs of literals.
  [[nodiscard]] std::uint64_t factors() const { return factors_; }

 private:
  void put_literals(const symbols::Block& block, TextPosition stop, Outbox& out);
  void put_copy(const Copy& copy, Outbox& out);
  void close_row(Outbox& out);

  ChainLimiter& limiter_;
  std::vector<Copy> limited_;
  alignas(64) FactorWriter rows_;
  LiteralWriter literals_;
  std::uint64_t factors_ = 0;

  /// The open row. Its copy is empty while its literals are still coming, and ends where the text does.
  std::uint64_t row_literals_ = 0;
  Copy row_copy_;
};

}  // namespace slpack::archive
