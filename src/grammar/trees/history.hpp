#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "grammar/trees/forest.hpp"
#include "grammar/trees/snapshot.hpp"
#include "grammar/trees/span_finder.hpp"
#include "grammar/trees/store.hpp"
#include "text/symbols/block.hpp"
#include "util/copy.hpp"
#include "util/units.hpp"

namespace slpack::grammar {

/// A growing text, held only as a grammar. Each run of literals and each copy becomes a piece; a full group
/// of pieces is concatenated by the schedule and joins the forest. Under Cost::kPageFaults a copy is taken as
/// the spans that cover it instead, and ReadPrices says which of those to rebuild or to spell.
///
/// Positions and counts are in symbols. Packed buffers need the slack of text/symbols/packed.hpp, and only
/// dibits can be reversed. After an Error from the scratch file, a history can only be destroyed.
/// For one thread; others read a Snapshot.
class History final : public Roots {
 public:
  History(Store& store, symbols::Alphabet alphabet);

  [[nodiscard]] TextPosition end() const { return {symbols::in_symbols(alphabet_, length_)}; }

  /// Appends the symbols [from, from + count) of `packed`.
  void append_literals(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count);

  /// Appends `count` symbols that stay outside the store. `text` counts in dibits, of which a byte takes
  /// four.
  void append_outside(std::uint64_t count, LiteralStore::OutsideText text);

  /// Appends a range that lies below end(), or its reverse complement.
  void append_copy(TextPosition source, std::uint64_t count, bool reversed);

  /// Appends a block that starts at end(), given its copies in order. One of fewer packed bytes than
  /// `grammar.min_shared_bytes` goes in as text. Unlike append_copy, this can spell parts of longer ones.
  void append_block(const symbols::Block& block, std::span<const Copy> copies);

  /// Writes a range that lies below end(), or its reverse complement, from symbol `at` of `packed` on.
  void read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed, std::uint64_t at);

  /// Brings a snapshot up to date, while no thread reads it.
  void take_snapshot(Snapshot& snapshot);

  [[nodiscard]] std::uint64_t length() const override { return length_; }
  [[nodiscard]] PlacedTree root_at(std::uint64_t position) const override;
  [[nodiscard]] const LiteralTail& literal_tail() const override { return store_.literals().tail(); }

  /// Joins everything into one root, and returns its height. Appending may go on afterwards.
  std::uint64_t finish();

  /// The tree that the last finish() made. Its lengths are in dibits, of which a byte takes four.
  [[nodiscard]] Edge root() const { return root_; }

 private:
  // Everything below counts in dibits.

  void check_range(TextPosition from, std::uint64_t count, bool reversed) const;
  void check_room(std::uint64_t count) const;
  /// Under prices the copy waits in `spans_`.
  void add_copy(TextPosition source, std::uint64_t count, bool reversed);
  /// Turns what waits in `spans_` into pieces. Only with the block that holds their text can any be spelled.
  void add_spans(const symbols::Block* block);
  [[nodiscard]] bool ends_in_text() const;
  void add_piece(NodeRef piece);
  void pair_last_pieces();
  /// About how many nodes the schedule will make to join a tree to the last piece: one for each level between
  /// them.
  [[nodiscard]] unsigned nodes_to_join(Edge tree) const;
  void close_group();
  [[nodiscard]] NodeRef extract(std::uint64_t from, std::uint64_t to);

  Store& store_;
  symbols::Alphabet alphabet_;
  const std::size_t most_pending_;
  /// If so, every piece is a leaf or sealed.
  const bool prices_reads_;
  const bool pairs_equals_;
  const bool fills_pages_;
  storage::Reservation reservation_;
  Forest forest_;
  /// The group under construction, which follows the forest.
  std::vector<NodeRef> pieces_;
  std::vector<std::uint64_t> piece_starts_;
  /// The pieces that it has taken, paired or not.
  std::size_t pieces_taken_ = 0;
  /// Where its page ends, and about how many nodes joining its pieces will take.
  std::uint64_t page_end_ = 0;
  std::uint64_t nodes_owed_ = 0;
  /// The text that follows the group: the parts of one copy, or the spans of a few.
  std::vector<NodeRef> parts_;
  SpanFinder spans_;
  HistoryReader reader_;
  std::uint64_t length_ = 0;
  Edge root_;
};

}  // namespace slpack::grammar
