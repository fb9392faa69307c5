#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>

#include "grammar/trees/edge.hpp"

namespace slpack::grammar {

/// Part of the text that is about to join a history. It is either shared, or spelled: written at the end of
/// the literal store, in one leaf with any spelled text just before it.
struct Span {
  /// The price of sharing what is in no tree, or in no page.
  static constexpr std::uint32_t kNeverShared = std::numeric_limits<std::uint32_t>::max();

  /// Of new text, only the length counts.
  Edge tree;
  std::uint32_t shared_price = kNeverShared;
  bool is_spelled = false;
  /// Whether it pays to spell it if the next is spelled.
  bool goes_with_next = false;
};

/// What a span costs by what it writes now, and by the pages that every later read of it will touch. Prices
/// are in dibits of the literal store, so spelling a span costs its length. They depend only on the spans
/// that came before: not on any cache, nor on the size of a page.
class ReadPrices {
 public:
  /// For each leaf or shared subtree: three times the size of a node, which reads hit more often than text.
  static constexpr std::uint32_t kNodePrice = 192;
  /// For a page that a read has not wanted lately. Dearer pages buy fewer faults along a match, but a larger
  /// store, of which the pool holds less.
  static constexpr std::uint32_t kPagePrice = 2048;

  ReadPrices() { recent_.fill(kNoPage); }

  /// Whether a subtree's nodes cost less to make again, beside the group's, than its page does.
  [[nodiscard]] static bool is_rebuilt(Edge tree) { return tree.height() <= kHighestRebuilt; }
  /// For the spans of a history, in the order of its text.
  [[nodiscard]] std::uint32_t of_sharing(Edge span);

 private:
  /// An edge does not say how many nodes are under it, but its height bounds them.
  static constexpr unsigned kHighestRebuilt = std::bit_width((kNodePrice + kPagePrice) / kNodePrice) - 1;
  static constexpr std::size_t kRecentPages = 1024;
  static constexpr std::uint64_t kNoPage = ~std::uint64_t{0};

  /// Notes that a page of literals is wanted here, and tells whether it was wanted lately.
  bool revisits(std::uint64_t page);

  /// Each page has one place, by its number. A read that has come this far has met the same pages.
  std::array<std::uint64_t, kRecentPages> recent_;
};

/// Takes the cheaper way for each span in turn. `follows_text` says whether the first can extend a leaf.
void spell_cheaper_spans(std::span<Span> spans, bool follows_text);
/// Takes the ways that are cheapest for all the spans together, in linear time.
void spell_cheapest_runs(std::span<Span> spans, bool follows_text);

}  // namespace slpack::grammar
