#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "grammar/trees/edge.hpp"
#include "storage/page_cache.hpp"
#include "util/units.hpp"

namespace slpack::grammar {

/// Gives leaves their meaning: runs of packed dibits (text/symbols/packed.hpp), behind a page cache. A leaf's
/// target is its offset in the store, counted in dibits. A run of up to kMaxInline dibits, such as a
/// substitution, is spelled out in the target itself, so that reading it touches no page. For one thread.
class LiteralStore {
 public:
  static constexpr std::uint64_t kMaxInline = 20;
  /// Dibits in all the adopted texts together.
  static constexpr std::uint64_t kMaxAdopted = std::uint64_t{1} << (Edge::kTargetBits - 2);

  /// Writes a range of a text, or its reverse complement, from dibit `at` of `packed` on.
  using OutsideText = std::function<void(std::uint64_t from, std::uint64_t count, bool reversed,
                                         std::uint8_t* packed, std::uint64_t at)>;

  LiteralStore(storage::Workspace& workspace, const storage::CacheOptions& options)
      : cache_(workspace, options) {}

  [[nodiscard]] storage::CacheCounters counters() const { return cache_.counters(); }
  [[nodiscard]] storage::PageCache& cache() { return cache_; }

  struct Pages {
    storage::PageId first{};
    std::uint64_t count = 0;
  };
  /// The pages of cache() that hold a leaf's text. An inline or adopted leaf has none.
  [[nodiscard]] Pages pages_of(Edge leaf) const {
    if (leaf.target() >= kAdopted) return {};
    const std::uint64_t place = place_in_page(leaf.target());
    return {page_of(leaf.target()), divide_up(place + leaf.length(), dibits_in_page())};
  }

  static bool is_inline(Edge leaf) { return (leaf.target() & kInline) != 0; }

  /// Whether `append` can go on from this text without another leaf.
  [[nodiscard]] bool can_extend(Edge edge) const {
    return edge.is_leaf() && !edge.reversed() && (is_inline(edge) || edge.target() + edge.length() == size_);
  }

  /// One leaf for two texts, if they are leaves that lie side by side in the store. Otherwise empty.
  [[nodiscard]] static Edge fuse(Edge left, Edge right) {
    if (!left.is_leaf() || !right.is_leaf() || left.reversed() != right.reversed()) return {};
    const Edge first = left.reversed() ? right : left;
    const Edge second = left.reversed() ? left : right;
    if (first.target() + first.length() != second.target() || second.target() >= kAdopted) return {};
    return Edge::leaf(first.target(), first.length() + second.length()).flipped(left.reversed());
  }

  /// One leaf for the text of `leaf`, which is empty or can be extended, followed by the given dibits.
  [[nodiscard]] Edge append(Edge leaf, const std::uint8_t* packed, std::uint64_t from, std::uint64_t count);

  /// One leaf for a text of `count` dibits that stays where it is, such as that of an archive being added to.
  [[nodiscard]] Edge adopt(std::uint64_t count, OutsideText text);

  /// Writes the text of a leaf from dibit `at` of `packed` on.
  void read(Edge leaf, std::uint8_t* packed, std::uint64_t at);

  /// Tells the processor that a leaf will be read soon.
  void prefetch(Edge leaf) const {
    if (!is_inline(leaf)) cache_.prefetch(page_of(leaf.target()), place_in_page(leaf.target()) / 4);
  }

 private:
  // An inline target is this flag, the dibits, and below them the index of the first dibit in use. So
  // slicing, which adds to a target, works on both kinds.
  static constexpr std::uint64_t kInline = std::uint64_t{1} << (Edge::kTargetBits - 1);
  /// Adopted texts have the offsets from here up to kInline.
  static constexpr std::uint64_t kAdopted = kInline - kMaxAdopted;
  static constexpr unsigned kIndexBits = 5;
  static_assert(kMaxInline < (1U << kIndexBits) && kIndexBits + 2 * kMaxInline < Edge::kTargetBits);

  /// The dibits of an inline leaf, on the target's strand.
  static std::uint64_t inline_dibits(Edge leaf);

  [[nodiscard]] std::uint64_t dibits_in_page() const { return 4 * cache_.page_size(); }
  [[nodiscard]] storage::PageId page_of(std::uint64_t offset) const {
    return storage::PageId{offset >> (cache_.page_bits() + 2)};
  }
  [[nodiscard]] std::uint64_t place_in_page(std::uint64_t offset) const {
    return offset & (dibits_in_page() - 1);
  }
  void store(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count);

  struct Adopted {
    std::uint64_t begin;
    std::uint64_t end;
    OutsideText text;
  };

  storage::PageCache cache_;
  std::vector<Adopted> adopted_;
  std::uint64_t size_ = 0;
};

}  // namespace slpack::grammar
