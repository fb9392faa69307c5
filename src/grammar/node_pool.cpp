#include "grammar/node_pool.hpp"

namespace slpack::grammar {

void NodePool::retain(Edge edge) {
  Node& node = arena_.edit(id_of(edge));
  node.set_count(std::min(node.count() + 1, Node::kSaturated));
}

void NodePool::release(Edge edge) {
  while (edge.counted()) {
    Node& node = arena_.edit(id_of(edge));
    const unsigned count = node.count();
    if (count != 1) {
      if (count != Node::kSaturated) node.set_count(count - 1);
      return;
    }
    // Recursing only into the lower child keeps the stack shallow under any shape of tree.
    Edge lower = node.left();
    Edge higher = node.right();
    if (lower.height() > higher.height()) std::swap(lower, higher);
    arena_.free(id_of(edge));
    ++reclaimed_;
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
  const Node& node = arena_.view(id_of(parent.edge()));
  const Halves<Edge> halves = oriented(node, parent.edge());
  if (node.count() != 1) {
    const NodeRef traded(std::move(parent));
    return {share(halves.left), share(halves.right)};
  }
  // The node's own references pass to the caller, so the children are not touched.
  arena_.free(id_of(parent.detach()));
  ++reclaimed_;
  return {{*this, halves.left}, {*this, halves.right}};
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
  const Edge sealed = edge_over(left, right, arena_.append(Node(left, right)), 0);
  if (shared) {
    sealed_copies_.emplace(old_id, sealed);
    ++created_;
  } else {
    --reclaimed_;  // It has only moved.
  }
  return sealed.flipped(reversed);
}

}  // namespace slpack::grammar
