#include "grammar/trees/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "slpack/error.hpp"

namespace slpack::grammar {
namespace {

/// A copy over more pending pieces than this closes their group, and shares its nodes instead of joining
/// the same pieces once more.
constexpr std::size_t kMaxPiecesInCopy = 8;
/// The same where groups fill pages, since one that closes early leaves the next to straddle two.
constexpr std::size_t kMaxPiecesInCopyFillingPages = 64;

/// How many pieces leave a group's root just short of the end of a page, after so many half slots.
std::size_t pieces_to_fill_page(std::uint64_t used) {
  // Joins make a few more nodes than there are pieces, and a root on the next page would cost every read two.
  constexpr std::uint64_t kPartsPerSpare = 16;
  std::uint64_t room = kNodesInPage - used % kNodesInPage;
  if (room < kLeastRoomForGroup) room += kNodesInPage;
  return room - room / kPartsPerSpare;
}

/// A piece's entries in the lists, and an allowance for the table of shared nodes that sealing it may need.
constexpr std::uint64_t kBytesForPiece = sizeof(NodeRef) + sizeof(std::uint64_t) + kKiB;

}  // namespace

History::History(Store& store, symbols::Alphabet alphabet)
    : store_(store),
      alphabet_(alphabet),
      group_size_(group_size(store.options().grammar)),
      prices_reads_(prices_faults(store.options().grammar)),
      fills_pages_(fills_pages(store.options().grammar)),
      reservation_(store.budget(),
                   group_size_ * kBytesForPiece + sizeof prices_,
                   "the pieces for grammar.group_size"),
      forest_(store.budget(), store.pool(), store.policy(), store.options().max_roots),
      reader_(store, *this, alphabet) {
  pieces_.reserve(group_size_);
  piece_starts_.reserve(group_size_);
}

void History::append_literals(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count) {
  if (count == 0) return;
  check_room(count);
  from = symbols::in_dibits(alphabet_, from);
  count = symbols::in_dibits(alphabet_, count);
  LiteralStore& literals = store_.literals();
  if (ends_in_text()) {
    pieces_.back() = store_.pool().share(literals.append(pieces_.back().edge(), packed, from, count));
    length_ += count;
  } else {
    add_piece(store_.pool().share(literals.append(Edge{}, packed, from, count)));
  }
}

void History::append_outside(std::uint64_t count, LiteralStore::OutsideText text) {
  if (count == 0) return;
  check_room(count);
  add_piece(
      store_.pool().share(store_.literals().adopt(symbols::in_dibits(alphabet_, count), std::move(text))));
}

void History::append_copy(TextPosition source, std::uint64_t count, bool reversed) {
  add_copy(source, count, reversed, nullptr);
}

void History::append_block(const symbols::Block& block, std::span<const Copy> copies) {
  const std::uint64_t shortest =
      symbols::in_symbols(alphabet_, std::uint64_t{4} * store_.options().grammar.min_shared_bytes);
  const auto add_text_up_to = [&](TextPosition stop) {
    if (end() < stop) append_literals(block.packed, end() - block.start, stop - end());
  };
  for (const Copy& copy : copies) {
    if (copy.length < shortest) continue;
    add_text_up_to(copy.target);
    add_copy(copy.source(), copy.length, copy.reversed(), &block);
  }
  add_text_up_to(block.end());
}

void History::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                   std::uint64_t at) {
  check_range(from, count, reversed);
  reader_.read(from, count, reversed, packed, at);
}

void History::take_snapshot(Snapshot& snapshot) {
  if (std::ranges::any_of(pieces_, [](const NodeRef& piece) { return piece.edge().counted(); })) close_group();
  snapshot.length_ = length_;
  snapshot.starts_ = forest_.starts();
  snapshot.starts_.insert(snapshot.starts_.end(), piece_starts_.begin(), piece_starts_.end());
  snapshot.roots_ = forest_.roots();
  for (const NodeRef& piece : pieces_) snapshot.roots_.push_back(piece.edge());
  snapshot.tail_ = literal_tail();
}

PlacedTree History::root_at(std::uint64_t position) const {
  if (position < forest_.length()) return forest_.root_at(position);
  const std::size_t index = index_holding(piece_starts_, position);
  return {piece_starts_[index], pieces_[index].edge()};
}

std::uint64_t History::finish() {
  if (length_ == 0) return 0;
  close_group();
  NodeRef whole = extract(0, length_);
  forest_.clear();
  forest_.append(std::move(whole));
  root_ = forest_.root_at(0).tree;
  return root_.height();
}

void History::check_range(TextPosition from, std::uint64_t count, bool reversed) const {
  if (from > end() || count > end() - from) [[unlikely]] {
    throw Error(
        fmt::format("{} symbols from {} on lie outside a text of {}", count, from.value, end().value));
  }
  if (reversed && alphabet_ != symbols::Alphabet::kBases) [[unlikely]] {
    throw Error("only bases have a reverse complement");
  }
}

void History::check_room(std::uint64_t count) const {
  if (count > symbols::in_symbols(alphabet_, std::numeric_limits<std::uint64_t>::max() - length_)) {
    throw Error("the text is too long for 64-bit positions");
  }
}

void History::add_copy(TextPosition source, std::uint64_t count, bool reversed, const symbols::Block* block) {
  check_range(source, count, reversed);
  if (count == 0) return;
  check_room(count);
  const std::uint64_t from = symbols::in_dibits(alphabet_, source.value);
  const std::uint64_t to = from + symbols::in_dibits(alphabet_, count);
  if (to > forest_.length()) {
    const std::size_t first = index_holding(piece_starts_, std::max(from, forest_.length()));
    const std::size_t most = fills_pages_ ? kMaxPiecesInCopyFillingPages : kMaxPiecesInCopy;
    if (index_holding(piece_starts_, to - 1) - first >= most) close_group();
  }
  if (prices_reads_) {
    add_spans(from, to, reversed, block);
  } else {
    NodeRef piece = extract(from, to);
    piece.flip(reversed);
    add_piece(std::move(piece));
  }
}

void History::add_spans(std::uint64_t from, std::uint64_t to, bool reversed, const symbols::Block* block) {
  // All the spans are found first, since adding one may close the group that holds the next.
  spans_.clear();
  while (from != to) {
    const PlacedTree found =
        from < forest_.length() ? forest_.tree_for(from, std::min(to, forest_.length())) : root_at(from);
    const std::uint64_t stop = std::min(to, found.end());
    collect_spans(found.tree, from - found.start, stop - found.start, block != nullptr);
    from = stop;
  }
  if (reversed) std::ranges::reverse(spans_);
  for (const Edge span : spans_) add_span(span.flipped(reversed), block);
}

void History::add_span(Edge span, const symbols::Block* block) {
  const ReadPrices::Way way =
      span.is_leaf() ? prices_.for_leaf(span, ends_in_text()) : ReadPrices::for_subtree(span, true);
  // Where one copy takes over from another, both often come down to the same literals.
  const Edge fused = pieces_.empty() ? Edge{} : LiteralStore::fuse(pieces_.back().edge(), span);
  if (!fused.empty()) {
    pieces_.back() = store_.pool().share(fused);
    length_ += span.length();
  } else if (way == ReadPrices::Way::kSpell && block != nullptr) {
    append_literals(block->packed, end() - block->start, symbols::in_symbols(alphabet_, span.length()));
  } else {
    add_piece(store_.pool().share(span));
  }
}

void History::collect_spans(Edge tree, std::uint64_t from, std::uint64_t to, bool has_text) {
  if (tree.is_leaf()) {
    spans_.push_back(tree.slice(from, to - from));
  } else if (to - from == tree.length() &&
             ReadPrices::for_subtree(tree, has_text) != ReadPrices::Way::kRebuild) {
    spans_.push_back(tree);
  } else {
    const auto [left, right] = store_.pool().descend(tree);
    const std::uint64_t middle = left.length();
    if (from < middle && middle < to && !right.is_leaf()) store_.pool().prefetch(right);
    if (from < middle) collect_spans(left, from, std::min(to, middle), has_text);
    if (middle < to) collect_spans(right, std::max(from, middle) - middle, to - middle, has_text);
  }
}

bool History::ends_in_text() const {
  return !pieces_.empty() && store_.literals().can_extend(pieces_.back().edge());
}

// A full group waits for the next piece, so that its last leaf can still grow.
void History::add_piece(NodeRef piece) {
  if (pieces_.size() == group_size_) close_group();
  if (pieces_.empty() && fills_pages_) group_size_ = pieces_to_fill_page(store_.pool().slot_count());
  piece_starts_.push_back(length_);
  length_ += piece.length();
  pieces_.push_back(std::move(piece));
}

void History::close_group() {
  if (pieces_.empty()) return;
  if (prices_reads_) store_.policy().pair_equals(pieces_);
  forest_.append(store_.joiner().join(pieces_));
  pieces_.clear();
  piece_starts_.clear();
}

NodeRef History::extract(std::uint64_t from, std::uint64_t to) {
  parts_.clear();
  const std::uint64_t seam = std::clamp(forest_.length(), from, to);
  forest_.cover(from, seam, parts_);
  for (std::uint64_t position = seam; position != to; position += parts_.back().length()) {
    const PlacedTree piece = root_at(position);
    parts_.push_back(
        store_.policy().substring(piece.tree, position - piece.start, std::min(to, piece.end()) - position));
  }
  return store_.joiner().join(parts_);
}

}  // namespace slpack::grammar
