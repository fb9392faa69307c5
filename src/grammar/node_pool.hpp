#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>
#include <unordered_map>
#include <utility>

#include "grammar/edge.hpp"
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

/// The nodes of persistent trees, in a paged arena, at 32 bytes each. For one thread.
///
/// A new node is counted: it goes when its last reference does, and its slot is used again, so work in
/// progress stays on a few hot pages. A sealed node lasts as long as the pool. Edges tell the two apart, so
/// sharing a sealed node neither loads nor dirties its page.
class NodePool {
 public:
  NodePool(storage::Workspace& workspace, const storage::CacheOptions& options)
      : arena_(workspace, options) {}

  [[nodiscard]] PoolCounters counters() const { return {created_, reclaimed_, arena_.live()}; }
  [[nodiscard]] storage::CacheCounters cache_counters() const { return arena_.counters(); }

  /// The children of a node, with its strand applied. They live as long as it does.
  [[nodiscard]] Halves<Edge> children(Edge parent) { return oriented(arena_.view(id_of(parent)), parent); }

  /// The same, for a walk down one path. A sealed node comes just after its descendants from the same group,
  /// so the nodes before it are fetched as well.
  [[nodiscard]] Halves<Edge> descend(Edge parent) {
    constexpr std::uintptr_t kCacheLine = 64;
    const Node& node = arena_.view(id_of(parent));
    const auto* const address = reinterpret_cast<const char*>(&node);
    for (std::uintptr_t line = 1; line <= 4; ++line) __builtin_prefetch(address - line * kCacheLine);
    return oriented(node, parent);
  }

  /// Tells the processor that a node's children will be wanted soon.
  void prefetch(Edge parent) const { arena_.prefetch(id_of(parent)); }

  /// One more reference to a leaf or a live node.
  [[nodiscard]] NodeRef share(Edge edge) {
    if (edge.counted()) retain(edge);
    return {*this, edge};
  }

  /// A new node over two texts that are not empty.
  [[nodiscard]] NodeRef make(NodeRef&& left, NodeRef&& right) {
    if (failure_) [[unlikely]] {
      std::rethrow_exception(failure_);
    }
    const Id id = arena_.allocate(Node(left.edge(), right.edge()));
    ++created_;
    return {*this, edge_over(left.detach(), right.detach(), id, Edge::kCounted)};
  }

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
  friend class NodeRef;
  using Id = storage::PagedArena<Node>::Id;

  static Id id_of(Edge edge) { return Id{edge.target()}; }

  static Halves<Edge> oriented(const Node& node, Edge parent) {
    if (parent.reversed()) return {node.right().flipped(), node.left().flipped()};
    return {node.left(), node.right()};
  }

  static Edge edge_over(Edge left, Edge right, Id id, std::uint64_t flags) {
    const unsigned height = std::min(std::max(left.height(), right.height()) + 1, Edge::kMaxHeight);
    return {left.length() + right.length(),
            (static_cast<std::uint64_t>(id) << Edge::kTargetShift) | flags | height};
  }

  void retain(Edge edge);
  void release(Edge edge);
  void release_or_defer(Edge edge) noexcept;
  Halves<NodeRef> open_counted(NodeRef&& parent);
  Edge seal_counted(NodeRef tree);

  storage::PagedArena<Node> arena_;
  std::uint64_t created_ = 0;
  std::uint64_t reclaimed_ = 0;
  /// While a tree is being sealed: where its shared nodes went.
  std::unordered_map<Id, Edge> sealed_copies_;
  /// An error met in a destructor, which every later make and seal throws.
  std::exception_ptr failure_;
};

NodeRef::~NodeRef() {
  if (edge_.counted()) pool_->release_or_defer(edge_);
}

}  // namespace slpack::grammar
