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
/// So many copies are looked up together, and have their spans priced together.
constexpr std::size_t kCopiesAtOnce = 32;

/// A piece's entries in the lists, and an allowance for the table of shared nodes that sealing it may need.
constexpr std::uint64_t kBytesForPiece = sizeof(NodeRef) + sizeof(std::uint64_t) + kKiB;

}  // namespace

History::History(Store& store, symbols::Alphabet alphabet)
    : store_(store),
      alphabet_(alphabet),
      most_pending_(most_pending(store.options().grammar)),
      prices_reads_(store.options().grammar.cost == Cost::kPageFaults),
      pairs_equals_(pairs_equals(store.options().grammar)),
      fills_pages_(fills_pages(store.options().grammar)),
      reservation_(store.budget(), most_pending_ * kBytesForPiece + sizeof spans_,
                   "the pieces for grammar.group_size"),
      forest_(store.budget(), store.pool(), store.policy(), store.options().max_roots),
      spans_(store.pool()),
      reader_(store, *this, alphabet) {
  pieces_.reserve(most_pending_);
  piece_starts_.reserve(most_pending_);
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
  add_copy(source, count, reversed);
  add_spans(nullptr);
}

void History::append_block(const symbols::Block& block, std::span<const Copy> copies) {
  check_room(block.size);
  const std::uint64_t shortest =
      symbols::in_symbols(alphabet_, std::uint64_t{4} * store_.options().grammar.min_shared_bytes);
  TextPosition next = end();
  const auto add_text_up_to = [&](TextPosition stop) {
    if (stop <= next) return;
    if (prices_reads_) return spans_.add_text(symbols::in_dibits(alphabet_, stop - next));
    append_literals(block.packed, next - block.start, stop - next);
  };
  std::size_t added = 0;
  for (const Copy& copy : copies) {
    if (copy.length < shortest) continue;
    add_text_up_to(copy.target);
    if (++added % kCopiesAtOnce == 0 || end() < copy.source() + copy.length) add_spans(&block);
    add_copy(copy.source(), copy.length, copy.reversed());
    next = copy.target + copy.length;
  }
  add_text_up_to(block.end());
  add_spans(&block);
}

void History::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                   std::uint64_t at) {
  check_range(from, count, reversed);
  reader_.read(from, count, reversed, packed, at);
}

void History::take_snapshot(Snapshot& snapshot) {
  if (std::ranges::any_of(pieces_, [](const NodeRef& piece) { return piece.edge().counted(); }))
    close_group();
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
  reader_.report();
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

void History::add_copy(TextPosition source, std::uint64_t count, bool reversed) {
  check_range(source, count, reversed);
  if (count == 0) return;
  check_room(count);
  const std::uint64_t from = symbols::in_dibits(alphabet_, source.value);
  const std::uint64_t to = from + symbols::in_dibits(alphabet_, count);
  // A group that fills a page has few pieces left unpaired.
  if (to > forest_.length() && !fills_pages_) {
    const std::size_t first = index_holding(piece_starts_, std::max(from, forest_.length()));
    if (index_holding(piece_starts_, to - 1) - first >= kMaxPiecesInCopy) close_group();
  }
  if (!prices_reads_) {
    NodeRef piece = extract(from, to);
    piece.flip(reversed);
    return add_piece(std::move(piece));
  }
  const std::size_t first = spans_.size();
  for (std::uint64_t at = from; at != to;) {
    const PlacedTree found =
        at < forest_.length() ? forest_.tree_for(at, std::min(to, forest_.length())) : root_at(at);
    const std::uint64_t stop = std::min(to, found.end());
    spans_.add(found.tree, at - found.start, stop - found.start);
    at = stop;
  }
  if (reversed) spans_.reverse_from(first);
}

void History::add_spans(const symbols::Block* block) {
  const std::span<Span> spans = spans_.take();
  if (block != nullptr) {
    const bool looks_ahead = store_.options().grammar.schedule != Schedule::kSequential;
    (looks_ahead ? spell_cheapest_runs : spell_cheaper_spans)(spans, ends_in_text());
  }
  for (auto span = spans.begin(); span != spans.end();) {
    if (span->is_spelled) {
      std::uint64_t length = 0;
      for (; span != spans.end() && span->is_spelled; ++span) length += span->tree.length();
      append_literals(block->packed, end() - block->start, symbols::in_symbols(alphabet_, length));
      continue;
    }
    const Edge tree = span->tree;
    ++span;
    // Where one copy takes over from another, both often come down to the same literals.
    const Edge fused = pieces_.empty() ? Edge{} : LiteralStore::fuse(pieces_.back().edge(), tree);
    if (fused.empty()) {
      add_piece(store_.pool().share(tree));
    } else {
      pieces_.back() = store_.pool().share(fused);
      length_ += tree.length();
    }
  }
}

bool History::ends_in_text() const {
  return !pieces_.empty() && store_.literals().can_extend(pieces_.back().edge());
}

// The last piece is paired, and a full group closed, only when the next comes, so that a leaf can still grow.
void History::add_piece(NodeRef piece) {
  if (pairs_equals_) pair_last_pieces();
  if (fills_pages_) {
    const std::uint64_t owed = nodes_owed_ + nodes_to_join(piece.edge());
    if (pieces_.size() == most_pending_ || store_.pool().slot_count() + owed > page_end_) close_group();
    if (pieces_.empty()) page_end_ = store_.begin_group();
  } else if (pieces_taken_ == most_pending_) {
    close_group();
  }
  ++pieces_taken_;
  nodes_owed_ += nodes_to_join(piece.edge());
  piece_starts_.push_back(length_);
  length_ += piece.length();
  pieces_.push_back(std::move(piece));
}

[[gnu::flatten]] void History::pair_last_pieces() {
  const auto take_last = [this] {
    const Edge last = pieces_.back().edge();
    pieces_.pop_back();
    nodes_owed_ -= nodes_to_join(last);
    return last;
  };
  while (pieces_.size() > 1 && pieces_.back().height() == pieces_[pieces_.size() - 2].height()) {
    const Edge right = take_last();
    const Edge pair = store_.pool().make_sealed(take_last(), right);
    nodes_owed_ += nodes_to_join(pair);
    pieces_.push_back(store_.pool().share(pair));
    piece_starts_.pop_back();
  }
}

unsigned History::nodes_to_join(Edge tree) const {
  if (pieces_.empty()) return 0;
  const unsigned last = pieces_.back().height();
  return std::max(1U, std::max(last, tree.height()) - std::min(last, tree.height()));
}

void History::close_group() {
  if (pieces_.empty()) return;
  if (pairs_equals_) pair_last_pieces();
  forest_.append(store_.joiner().join(pieces_));
  pieces_.clear();
  piece_starts_.clear();
  pieces_taken_ = nodes_owed_ = 0;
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
