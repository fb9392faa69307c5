#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "grammar/trees/edge.hpp"
#include "storage/page_file.hpp"
#include "text/symbols/packed.hpp"
#include "util/units.hpp"

namespace slpack::grammar {

/// The last page of a LiteralStore, which is still being filled.
struct LiteralTail {
  std::uint64_t page = 0;
  symbols::PackedBuffer packed;
};

/// Gives leaves their meaning: runs of packed dibits (text/symbols/packed.hpp), in pages that never change
/// once they are full. A leaf's target is its offset in the store, counted in dibits. A run of up to
/// kMaxInline dibits, such as a substitution, is spelled out in the target itself, so that reading it touches
/// no page. For one thread.
class LiteralStore {
 public:
  static constexpr std::uint64_t kMaxInline = 20;
  /// Dibits in all the adopted texts together.
  static constexpr std::uint64_t kMaxAdopted = std::uint64_t{1} << (Edge::kTargetBits - 2);

  /// Writes a range of a text, or its reverse complement, from dibit `at` of `packed` on. Any threads may
  /// call it at once.
  using OutsideText = std::function<void(std::uint64_t from, std::uint64_t count, bool reversed,
                                         std::uint8_t* packed, std::uint64_t at)>;

  LiteralStore(storage::Workspace& workspace, const storage::PageOptions& options);

  [[nodiscard]] storage::PageCounters counters() const { return file_.counters(); }
  [[nodiscard]] const LiteralTail& tail() const { return tail_; }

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

 private:
  friend class LiteralReader;

  // An inline target is this flag, the dibits, and below them the index of the first dibit in use. So
  // slicing, which adds to a target, works on both kinds.
  static constexpr std::uint64_t kInline = std::uint64_t{1} << (Edge::kTargetBits - 1);
  /// Adopted texts have the offsets from here up to kInline.
  static constexpr std::uint64_t kAdopted = kInline - kMaxAdopted;
  static constexpr unsigned kIndexBits = 5;
  static_assert(kMaxInline < (1U << kIndexBits) && kIndexBits + 2 * kMaxInline < Edge::kTargetBits);

  /// The dibits of an inline leaf, on the target's strand.
  static std::uint64_t inline_dibits(Edge leaf);

  [[nodiscard]] std::uint64_t dibits_in_page() const { return std::uint64_t{1} << page_bits_; }
  [[nodiscard]] std::uint64_t page_of(std::uint64_t offset) const { return offset >> page_bits_; }
  [[nodiscard]] std::uint64_t place_in_page(std::uint64_t offset) const {
    return offset & (dibits_in_page() - 1);
  }
  void store(const std::uint8_t* packed, std::uint64_t from, std::uint64_t count);

  struct Adopted {
    std::uint64_t begin;
    std::uint64_t end;
    OutsideText text;
  };

  storage::PageFile file_;
  /// log2 of the dibits in a page.
  const int page_bits_;
  std::vector<Adopted> adopted_;
  /// For the tail, and its copy in a snapshot.
  storage::Reservation tail_memory_;
  alignas(64) LiteralTail tail_;
  std::uint64_t size_ = 0;
};

/// Dibits of a text that can be read where they lie: those in [begin, end), counted from `origin` on in
/// `packed`.
struct TextInPlace {
  const std::uint8_t* packed = nullptr;
  std::int64_t origin = 0;
  std::int64_t begin = 0;
  std::int64_t end = 0;
};

/// One thread's way to the text of leaves.
class LiteralReader {
 public:
  /// `tail` is the store's own, for the thread that adds to it, or else a copy.
  LiteralReader(LiteralStore& store, const LiteralTail& tail)
      : store_(store), tail_(tail), cursor_(store.file_) {}

  [[nodiscard]] const storage::PageCursor& cursor() const { return cursor_; }
  [[nodiscard]] storage::PageFile& file() const { return cursor_.file(); }
  /// Writes the text of a leaf from dibit `at` of `packed` on.
  void read(Edge leaf, std::uint8_t* packed, std::uint64_t at);
  /// The leaves read so far. An adopted one counts as several, since it may lead through any number of
  /// copies.
  [[nodiscard]] std::uint64_t work() const { return work_; }
  /// Tells the processor that a leaf will be read soon.
  void prefetch(Edge leaf) const {
    if (leaf.target() < LiteralStore::kAdopted)
      cursor_.will_read(store_.page_of(leaf.target()), store_.place_in_page(leaf.target()) / 4);
  }
  /// The part of a leaf that shares a page with `position`, until the next call. Empty unless it is stored on
  /// this strand.
  [[nodiscard]] TextInPlace in_place(const PlacedTree& leaf, std::uint64_t position) {
    if (leaf.tree.target() >= LiteralStore::kAdopted || leaf.tree.reversed()) return {};
    const std::uint64_t offset = leaf.tree.target() + (position - leaf.start);
    const auto origin = static_cast<std::int64_t>(position - store_.place_in_page(offset));
    return {page(store_.page_of(offset)), origin, std::max<std::int64_t>(origin, leaf.start),
            std::min<std::int64_t>(origin + store_.dibits_in_page(), leaf.end())};
  }
  /// Adds the pages that hold a leaf's text, and are not resident.
  void list_pages(Edge leaf, std::vector<std::uint64_t>& pages) const;

 private:
  const std::uint8_t* page(std::uint64_t number) {
    return number == tail_.page ? tail_.packed.data() : cursor_.read(number);
  }

  const LiteralStore& store_;
  const LiteralTail& tail_;
  storage::PageCursor cursor_;
  std::uint64_t work_ = 0;
};

}  // namespace slpack::grammar
