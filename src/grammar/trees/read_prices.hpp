#pragma once

#include <array>
#include <cstdint>

#include "grammar/trees/edge.hpp"

namespace slpack::grammar {

/// Chooses how each span of a copy enters a new group, by what that writes now and by the pages that every
/// later read of the group will touch. Both are priced in bytes of scratch, so no span takes more scratch
/// than one page is worth, however long it is.
///
/// The choices depend only on the spans that came before: not on any cache, nor on the size of a page.
class ReadPrices {
 public:
  enum class Way : std::uint8_t {
    /// Point to it where it is. A later read touches its page too.
    kShare,
    /// Take its children as spans, so that its node is made again beside the group's.
    kRebuild,
    /// Write its text at the end of the literal store, in one leaf with any text just before it.
    kSpell,
  };

  ReadPrices() { recent_.fill(kNoPage); }

  /// For a whole subtree that is no leaf. It is spelled only if its text is at hand.
  [[nodiscard]] static Way for_subtree(Edge tree, bool has_text);
  /// For the leaves of a history, in the order of its text. Never kRebuild.
  [[nodiscard]] Way for_leaf(Edge leaf, bool follows_text);

 private:
  static constexpr std::size_t kRecentPages = 1024;
  static constexpr std::uint64_t kNoPage = ~std::uint64_t{0};

  /// Notes that a page of literals is wanted here, and tells whether it was wanted lately.
  bool revisits(std::uint64_t page);

  /// Each page has one place, by its number. A read that has come this far has met the same pages.
  std::array<std::uint64_t, kRecentPages> recent_;
};

}  // namespace slpack::grammar
