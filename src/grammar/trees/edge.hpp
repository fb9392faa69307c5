#pragma once

#include <cstdint>
#include <utility>

namespace slpack::grammar {

/// A text, as its parent sees it: a length, a height, a strand, and a target. At height 0 the edge is a leaf,
/// and the target is the first of `length` consecutive addresses, whose meaning is up to whoever made the
/// leaf. At any other height the target is a node. An edge owns nothing; a NodeRef does.
class Edge {
 public:
  static constexpr unsigned kTargetBits = 47;
  /// Heights saturate here. An AVL tree of 2^64 symbols stays below 93.
  static constexpr unsigned kMaxHeight = 255;

  /// The empty text.
  constexpr Edge() = default;

  static constexpr Edge leaf(std::uint64_t target, std::uint64_t length) {
    return {length, target << kTargetShift};
  }

  [[nodiscard]] constexpr std::uint64_t length() const { return length_; }
  [[nodiscard]] constexpr bool empty() const { return length_ == 0; }
  [[nodiscard]] constexpr unsigned height() const { return static_cast<unsigned>(bits_ & kMaxHeight); }
  [[nodiscard]] constexpr bool is_leaf() const { return height() == 0; }
  [[nodiscard]] constexpr std::uint64_t target() const { return bits_ >> kTargetShift; }
  /// Whether the text is the reverse complement of the target's.
  [[nodiscard]] constexpr bool reversed() const { return (bits_ & kReversed) != 0; }
  /// Whether the target is a node that keeps a reference count. Leaves and sealed nodes keep none.
  [[nodiscard]] constexpr bool counted() const { return (bits_ & kCounted) != 0; }

  /// The reverse complement if `flip`, or else the same text.
  [[nodiscard]] constexpr Edge flipped(bool flip = true) const {
    return {length_, bits_ ^ (flip ? kReversed : 0)};
  }

  /// The symbols [from, from + count) of a leaf.
  [[nodiscard]] constexpr Edge slice(std::uint64_t from, std::uint64_t count) const {
    const std::uint64_t skipped = reversed() ? length_ - from - count : from;
    return {count, bits_ + (skipped << kTargetShift)};
  }

  friend constexpr bool operator==(const Edge&, const Edge&) = default;

 private:
  friend class NarrowNode;
  friend class Node;
  friend class NodePool;

  // From the lowest bit: height 8, reversed 1, counted 1, spare 7, target 47. The spare bits are zero, except
  // inside a Node.
  static constexpr std::uint64_t kReversed = 1U << 8;
  static constexpr std::uint64_t kCounted = 1U << 9;
  static constexpr unsigned kSpareShift = 10;
  static constexpr unsigned kSpareBits = 7;
  static constexpr unsigned kTargetShift = 64 - kTargetBits;
  static_assert(kSpareShift + kSpareBits == kTargetShift);

  constexpr Edge(std::uint64_t length, std::uint64_t bits) : length_(length), bits_(bits) {}

  std::uint64_t length_ = 0;
  std::uint64_t bits_ = 0;
};

/// A tree, and where its text starts in a longer one.
struct PlacedTree {
  std::uint64_t start = 0;
  Edge tree;

  [[nodiscard]] std::uint64_t end() const { return start + tree.length(); }
  [[nodiscard]] bool covers(std::uint64_t from, std::uint64_t to) const {
    return start <= from && to <= end();
  }
};

/// A rule as it is stored: two edges, with the reference count in the room of their spare bits. Only the
/// count ever changes, and it lies in one word, so threads can share a node.
class Node {
 public:
  /// A count that gets here stays here, and its node is never reclaimed.
  static constexpr unsigned kSaturated = (1U << (2 * Edge::kSpareBits)) - 1;

  /// Starts with one reference.
  Node(Edge left, Edge right)
      : left_(left.length_, left.bits_ | (right.bits_ << Edge::kSpareBits & kSpare)),
        right_(right.length_, (right.bits_ & ~kCount) | kOne) {}

  [[nodiscard]] Edge left() const { return {left_.length_, left_.bits_ & ~kSpare}; }
  [[nodiscard]] Edge right() const {
    return {right_.length_, (__atomic_load_n(&right_.bits_, __ATOMIC_RELAXED) & ~kCount) |
                                (left_.bits_ & kSpare) >> Edge::kSpareBits};
  }

  [[nodiscard]] unsigned count() const { return count_in(__atomic_load_n(&right_.bits_, __ATOMIC_ACQUIRE)); }
  /// Returns the count as it was. Unless `is_shared`, no other thread may be using the node.
  unsigned add_to_count(int change, bool is_shared) {
    for (std::uint64_t word = __atomic_load_n(&right_.bits_, __ATOMIC_RELAXED);
         count_in(word) != kSaturated;) {
      const std::uint64_t changed = word + change * kOne;
      if (!is_shared) return count_in(std::exchange(right_.bits_, changed));
      if (__atomic_compare_exchange_n(&right_.bits_, &word, changed, true, __ATOMIC_ACQ_REL,
                                      __ATOMIC_RELAXED))
        return count_in(word);
    }
    return kSaturated;
  }

 private:
  // The count has the right edge's spare bits and as many below them. Those are kept in the left edge's.
  static constexpr std::uint64_t kSpare = ((std::uint64_t{1} << Edge::kSpareBits) - 1) << Edge::kSpareShift;
  static constexpr std::uint64_t kOne = std::uint64_t{1} << (Edge::kSpareShift - Edge::kSpareBits);
  static constexpr std::uint64_t kCount = kSaturated * kOne;

  static unsigned count_in(std::uint64_t word) { return static_cast<unsigned>((word & kCount) / kOne); }

  Edge left_;
  Edge right_;
};

static_assert(sizeof(Node) == 32);

/// A sealed rule for a short text, in half the room. It has no count, and leaves its own length to the edge
/// that leads to it.
class NarrowNode {
 public:
  /// Whether the node that an edge leads to can be narrow.
  static constexpr bool suits(Edge parent) {
    return parent.length() <= (std::uint64_t{1} << (2 * kLengthBits)) && parent.height() <= kHeight &&
           !parent.counted();
  }

  constexpr NarrowNode() = default;
  constexpr NarrowNode(Edge left, Edge right)
      : left_(pack(left, left.length() & kLength)), right_(pack(right, left.length() >> kLengthBits)) {}

  [[nodiscard]] constexpr Edge left() const { return unpack(left_, left_length()); }
  [[nodiscard]] constexpr Edge right(Edge parent) const {
    return unpack(right_, parent.length() - left_length());
  }

 private:
  // A child is one word. From the lowest bit: height 6, reversed 1, half of the left child's length 10,
  // target 47.
  static constexpr std::uint64_t kHeight = 63;
  static constexpr std::uint64_t kReversed = 1U << 6;
  static constexpr unsigned kLengthShift = 7;
  static constexpr unsigned kLengthBits = Edge::kTargetShift - kLengthShift;
  static constexpr std::uint64_t kLength = (1U << kLengthBits) - 1;
  static constexpr std::uint64_t kTarget = ~std::uint64_t{0} << Edge::kTargetShift;

  static constexpr std::uint64_t pack(Edge child, std::uint64_t half_length) {
    return (child.bits_ & (kTarget | kHeight)) | (child.reversed() ? kReversed : 0) |
           (half_length << kLengthShift);
  }
  static constexpr Edge unpack(std::uint64_t word, std::uint64_t length) {
    return {length, (word & (kTarget | kHeight)) | (word & kReversed) * (Edge::kReversed / kReversed)};
  }
  [[nodiscard]] constexpr std::uint64_t left_length() const {
    return ((left_ >> kLengthShift) & kLength) | (((right_ >> kLengthShift) & kLength) << kLengthBits);
  }

  std::uint64_t left_ = 0;
  std::uint64_t right_ = 0;
};

static_assert(2 * sizeof(NarrowNode) == sizeof(Node));

}  // namespace slpack::grammar
