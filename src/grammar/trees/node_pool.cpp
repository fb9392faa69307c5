#include "grammar/trees/node_pool.hpp"

#include <array>
#include <bit>

namespace slpack::grammar {

PoolCounters NodePool::counters() const {
  const std::uint64_t created = arena_.allocations() + second_halves_ - moved_;
  const std::uint64_t live = arena_.live() + second_halves_;
  return {created, created - live, live};
}

std::optional<Node> NodePool::free_if_last(Edge edge, bool drop) {
  const Node* node = &arena_.view(id_of(edge));
  if (const unsigned count = node->count(); count != 1) {
    // Other threads may drop their references meanwhile, which makes this the last.
    if (!drop || count == Node::kSaturated || add_to_count(edge, -1) != 1) return std::nullopt;
    node = &arena_.view(id_of(edge));
  }
  const Node freed = *node;
  arena_.free(id_of(edge));
  return freed;
}

void NodePool::release(Edge edge) {
  while (edge.counted()) {
    const std::optional<Node> node = free_if_last(edge, true);
    if (!node) return;
    // Recursing only into the lower child keeps the stack shallow under any shape of tree.
    Edge lower = node->left();
    Edge higher = node->right();
    if (lower.height() > higher.height()) std::swap(lower, higher);
    release(lower);
    edge = higher;
  }
}

void NodePool::release_or_defer(Edge edge) noexcept {
  try {
    release(edge);
  } catch (...) {
    failure_ = std::current_exception();
  }
}

Halves<NodeRef> NodePool::open_counted(NodeRef&& parent) {
  if (const std::optional<Node> node = free_if_last(parent.edge(), false)) {
    // The node's own references pass to the caller, so the children are not touched.
    const Halves<Edge> halves = oriented(node->left(), node->right(), parent.detach());
    return {{*this, halves.left}, {*this, halves.right}};
  }
  const NodeRef traded(std::move(parent));
  const Halves<Edge> halves = children(traded.edge());
  return {share(halves.left), share(halves.right)};
}

Edge NodePool::seal(NodeRef tree) {
  if (!sealed_copies_.empty()) sealed_copies_ = {};
  const Edge sealed = tree.edge().counted() ? seal_counted(std::move(tree)) : tree.edge();
  if (failure_) std::rethrow_exception(failure_);
  return sealed;
}

Edge NodePool::seal_counted(NodeRef tree) {
  const bool reversed = tree.edge().reversed();
  const Id old_id = id_of(tree.edge());
  if (!sealed_copies_.empty()) {
    const auto copy = sealed_copies_.find(old_id);
    if (copy != sealed_copies_.end()) return copy->second.flipped(reversed);
  }

  const bool shared = arena_.view(old_id).count() != 1;
  tree.flip(reversed);
  Halves<NodeRef> halves = open_counted(std::move(tree));
  const Edge left = halves.left.edge().counted() ? seal_counted(std::move(halves.left)) : halves.left.edge();
  const Edge right =
      halves.right.edge().counted() ? seal_counted(std::move(halves.right)) : halves.right.edge();
  const Edge sealed = make_sealed(left, right);
  if (shared) {
    sealed_copies_.emplace(old_id, sealed);
  } else {
    ++moved_;
  }
  return sealed.flipped(reversed);
}

Edge NodePool::make_sealed(Edge left, Edge right) {
  if (!is_narrow(edge_over(left, right, 0, 0))) {
    return edge_over(left, right, target_of(arena_.append(Node(left, right))), 0);
  }
  const NarrowNode node(left, right);
  if (!half_full_) {
    half_full_ = arena_.append(std::bit_cast<Node>(std::array{node, NarrowNode{}}));
    return edge_over(left, right, target_of(*half_full_), 0);
  }
  const Id id = *half_full_;
  std::memcpy(reinterpret_cast<char*>(&arena_.edit(id)) + sizeof node, &node, sizeof node);
  half_full_.reset();
  ++second_halves_;
  return edge_over(left, right, target_of(id) + 1, 0);
}

}  // namespace slpack::grammar
