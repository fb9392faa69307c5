#include "grammar/trees/read_prices.hpp"

#include <algorithm>
#include <utility>

#include "grammar/trees/literal_store.hpp"

namespace slpack::grammar {
namespace {

// Prices, in bytes of scratch. Dearer pages buy fewer faults along a match, but a larger store, of which the
// caches hold less.
constexpr std::uint64_t kNodePrice = sizeof(NarrowNode);
/// The page of a shared subtree.
constexpr std::uint64_t kNodePagePrice = 128;
/// A page of literals that has not been wanted lately. Such pages are many more, so hardly one is resident.
constexpr std::uint64_t kLiteralPagePrice = 512;

constexpr std::uint64_t kDibitsInByte = 4;
/// A page of the usual size.
constexpr std::uint64_t kDibitsInPage = 4096 * kDibitsInByte;
/// A higher tree has too many nodes to be rebuilt at any price.
constexpr unsigned kHighestPriced = 16;

}  // namespace

ReadPrices::Way ReadPrices::for_subtree(Edge tree, bool has_text) {
  if (tree.height() > kHighestPriced) return Way::kShare;
  // An edge does not say how many nodes are under it, but its height bounds them.
  const std::uint64_t rebuilt = kNodePrice << tree.height();
  const std::uint64_t shared = kNodePrice + kNodePagePrice;
  const std::uint64_t spelled = kNodePrice + tree.length() / kDibitsInByte;
  if (has_text && spelled < std::min(rebuilt, shared)) return Way::kSpell;
  return rebuilt < shared ? Way::kRebuild : Way::kShare;
}

ReadPrices::Way ReadPrices::for_leaf(Edge leaf, bool follows_text) {
  if (LiteralStore::is_inline(leaf)) return follows_text ? Way::kSpell : Way::kShare;
  const std::uint64_t first = leaf.target() / kDibitsInPage;
  const std::uint64_t last = (leaf.target() + leaf.length() - 1) / kDibitsInPage;
  const bool knows_first = revisits(first);
  const bool knows_last = last != first && revisits(last);
  // Spelling even a short leaf would save a node, but spread text that is hot over pages that are not.
  if (knows_first || knows_last) return Way::kShare;
  return leaf.length() / kDibitsInByte < kLiteralPagePrice ? Way::kSpell : Way::kShare;
}

bool ReadPrices::revisits(std::uint64_t page) {
  return std::exchange(recent_[page % kRecentPages], page) == page;
}

}  // namespace slpack::grammar
