#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <exception>
#include <optional>
#include <unordered_map>
#include <utility>

#include "grammar/trees/edge.hpp"
#include "storage/paged_arena.hpp"

namespace slpack::grammar {

class NodePool;

/// An edge that keeps its target alive. The pool must outlive it.
class NodeRef {
 public:
  /// The empty text.
  NodeRef() = default;
  NodeRef(NodeRef&& other) noexcept : pool_(other.pool_), edge_(other.detach()) {}
  NodeRef& operator=(NodeRef&& other) noexcept {
    const NodeRef old(std::move(*this));
    pool_ = other.pool_;
    edge_ = other.detach();
    return *this;
  }
  inline ~NodeRef();

  [[nodiscard]] Edge edge() const { return edge_; }
  [[nodiscard]] std::uint64_t length() const { return edge_.length(); }
  [[nodiscard]] unsigned height() const { return edge_.height(); }
  [[nodiscard]] bool empty() const { return edge_.empty(); }

  /// Turns the text into its reverse complement, if `flip`.
  void flip(bool flip = true) { edge_ = edge_.flipped(flip); }

 private:
  friend class NodePool;

  NodeRef(NodePool& pool, Edge edge) : pool_(&pool), edge_(edge) {}
  Edge detach() { return std::exchange(edge_, Edge{}); }

  NodePool* pool_ = nullptr;
  Edge edge_;
};

/// The two halves of a text, in its reading order.
template <typename Half>
struct Halves {
  Half left;
  Half right;
};

struct PoolCounters {
  std::uint64_t created = 0;
  std::uint64_t reclaimed = 0;
  std::uint64_t live = 0;
};

/// The nodes of persistent trees, in a paged arena, at 32 bytes a slot.
///
/// A new node is counted: it goes when its last reference does, and its slot is used again, so work in
/// progress stays on a few hot pages. A sealed node lasts as long as the pool. Edges tell the two apart, so
/// sharing a sealed node neither loads nor dirties its page.
///
/// A pool for a history stores most sealed nodes as NarrowNodes, two to a slot. Its targets count half slots.
///
/// A pool is for one thread. Several build on the same nodes through a branch each, and hand trees over by
/// `set_aside`. Branches do not seal.
class NodePool {
 public:
  enum class Users { kOneThread, kHistory, kManyThreads };

  NodePool(storage::Workspace& workspace, const storage::PageOptions& options,
           Users users = Users::kOneThread)
      : arena_(workspace, options), users_(users) {}
  /// Its counts become part of this pool's when it goes.
  [[nodiscard]] NodePool branch() const { return {arena_, users_}; }

  [[nodiscard]] PoolCounters counters() const;
  [[nodiscard]] storage::PageCounters cache_counters() const { return arena_.counters(); }
  /// Above the target of every node.
  [[nodiscard]] std::uint64_t slot_count() const { return arena_.slot_count() << half_bits_; }

  /// The children of a node, with its strand applied. They live as long as it does.
  [[nodiscard]] Halves<Edge> children(Edge parent) { return halves_in(arena_.view(id_of(parent)), parent); }

  /// The same, for a walk down one path. A sealed node comes just after its descendants from the same group,
  /// so the nodes before it are fetched as well.
  [[nodiscard]] Halves<Edge> descend(Edge parent) {
    const Node& slot = arena_.view(id_of(parent));
    will_read_before(slot);
    return halves_in(slot, parent);
  }

  /// Tells the processor that a node's children will be wanted soon.
  void prefetch(Edge parent) const { arena_.will_read(id_of(parent)); }

  /// Lets a reference be kept as a plain edge, in a paged array say, until `take_back`.
  [[nodiscard]] static Edge set_aside(NodeRef tree) { return tree.detach(); }
  [[nodiscard]] NodeRef take_back(Edge edge) { return {*this, edge}; }

  /// One more reference to a leaf or a live node.
  [[nodiscard]] NodeRef share(Edge edge) {
    if (edge.counted()) add_to_count(edge, 1);
    return {*this, edge};
  }

  /// A new node over two texts that are not empty.
  [[nodiscard]] NodeRef make(NodeRef&& left, NodeRef&& right) {
    if (failure_) std::rethrow_exception(failure_);
    const std::uint64_t target = target_of(arena_.allocate(Node(left.edge(), right.edge())));
    return {*this, edge_over(left.detach(), right.detach(), target, Edge::kCounted)};
  }

  /// A sealed node over two leaves or sealed trees.
  [[nodiscard]] Edge make_sealed(Edge left, Edge right);

  /// Trades a reference to a node for references to its children.
  [[nodiscard]] Halves<NodeRef> open(NodeRef&& parent) {
    if (parent.edge().counted()) return open_counted(std::move(parent));
    const Halves<Edge> halves = children(parent.detach());
    return {{*this, halves.left}, {*this, halves.right}};
  }

  /// Makes a tree last as long as the pool. Its counted nodes move to the end of the arena, side by side in
  /// post-order; one that occurs twice moves once.
  [[nodiscard]] Edge seal(NodeRef tree);

 private:
  friend class NodeReader;
  friend class NodeRef;
  using Arena = storage::PagedArena<Node>;
  using Id = Arena::Id;

  NodePool(const Arena& arena, Users users) : arena_(arena.branch()), users_(users) {}

  [[nodiscard]] Id id_of(Edge edge) const { return Id{edge.target() >> half_bits_}; }
  [[nodiscard]] std::uint64_t target_of(Id id) const { return static_cast<std::uint64_t>(id) << half_bits_; }
  [[nodiscard]] bool is_narrow(Edge edge) const { return half_bits_ != 0 && NarrowNode::suits(edge); }

  /// The children of `parent`, whose node is all or half of `slot`.
  [[nodiscard]] Halves<Edge> halves_in(const Node& slot, Edge parent) const {
    return halves_in(slot, parent, is_narrow(parent));
  }

  static void will_read_before(const Node& slot) {
    constexpr std::uintptr_t kCacheLine = 64;
    const auto* const address = reinterpret_cast<const char*>(&slot);
    for (std::uintptr_t line = 1; line <= 4; ++line) __builtin_prefetch(address - line * kCacheLine);
  }

  static Halves<Edge> halves_in(const Node& slot, Edge parent, bool is_narrow) {
    if (!is_narrow) return oriented(slot.left(), slot.right(), parent);
    NarrowNode node;
    std::memcpy(&node, reinterpret_cast<const char*>(&slot) + parent.target() % 2 * sizeof node, sizeof node);
    return oriented(node.left(), node.right(parent), parent);
  }

  static Halves<Edge> oriented(Edge left, Edge right, Edge parent) {
    if (parent.reversed()) return {right.flipped(), left.flipped()};
    return {left, right};
  }

  static Edge edge_over(Edge left, Edge right, std::uint64_t target, std::uint64_t flags) {
    const unsigned height = std::min(std::max(left.height(), right.height()) + 1, Edge::kMaxHeight);
    return {left.length() + right.length(), (target << Edge::kTargetShift) | flags | height};
  }

  /// Returns the count as it was.
  unsigned add_to_count(Edge edge, int change) {
    return arena_.edit(id_of(edge)).add_to_count(change, users_ == Users::kManyThreads);
  }
  /// Frees a node whose last reference this is, and gives it. Otherwise `drop` takes one off its count.
  std::optional<Node> free_if_last(Edge edge, bool drop);
  void release(Edge edge);
  void release_or_defer(Edge edge) noexcept;
  Halves<NodeRef> open_counted(NodeRef&& parent);
  Edge seal_counted(NodeRef tree);

  Arena arena_;
  const Users users_;
  /// 1 if targets count half slots, or else 0.
  const unsigned half_bits_ = users_ == Users::kHistory ? 1 : 0;
  /// The slot of the last narrow node, while its second half is free.
  std::optional<Id> half_full_;
  /// Narrow nodes that took a second half, and so no slot.
  std::uint64_t second_halves_ = 0;
  /// Nodes that sealing allocated anew, and which are not new.
  std::uint64_t moved_ = 0;
  /// While a tree is being sealed: where its shared nodes went.
  std::unordered_map<Id, Edge> sealed_copies_;
  /// An error met in a destructor, which every later make and seal throws.
  std::exception_ptr failure_;
};

/// One thread's way to the nodes of a history's pool, with the calls of the pool's own. Any thread may read
/// the sealed ones while the owner makes more.
class NodeReader {
 public:
  explicit NodeReader(NodePool& pool)
      : cursor_(pool.arena_.file()), page_bits_(std::countr_zero(file().page_size() / sizeof(NarrowNode))) {}

  [[nodiscard]] const storage::PageCursor& cursor() const { return cursor_; }
  [[nodiscard]] storage::PageFile& file() const { return cursor_.file(); }
  [[nodiscard]] std::uint64_t page_of(Edge parent) const { return parent.target() >> page_bits_; }
  [[nodiscard]] bool is_resident(Edge parent) const { return cursor_.peek(page_of(parent)) != nullptr; }

  [[nodiscard]] Halves<Edge> children(Edge parent) {
    return NodePool::halves_in(slot_of(parent), parent, NarrowNode::suits(parent));
  }
  [[nodiscard]] Halves<Edge> descend(Edge parent) {
    const Node& slot = slot_of(parent);
    NodePool::will_read_before(slot);
    return NodePool::halves_in(slot, parent, NarrowNode::suits(parent));
  }
  void prefetch(Edge parent) const { cursor_.will_read(page_of(parent), offset_of(parent)); }

 private:
  [[nodiscard]] std::uint64_t offset_of(Edge parent) const {
    return (parent.target() - (page_of(parent) << page_bits_)) / 2 * sizeof(Node);
  }
  [[nodiscard]] const Node& slot_of(Edge parent) {
    return *reinterpret_cast<const Node*>(cursor_.read(page_of(parent)) + offset_of(parent));
  }

  storage::PageCursor cursor_;
  /// log2 of the targets in a page.
  const int page_bits_;
};

NodeRef::~NodeRef() {
  if (edge_.counted()) pool_->release_or_defer(edge_);
}

}  // namespace slpack::grammar
