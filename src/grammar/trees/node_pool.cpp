#include "grammar/trees/node_pool.hpp"

#include <array>
#include <bit>

namespace slpack::grammar {
namespace {

/// With several threads, the arena gets one part of the cache in this many.
constexpr std::uint64_t kPartsPerArena = 8;

storage::PageOptions arena_cache(storage::PageOptions options, NodePool::Users users) {
  if (users == NodePool::Users::kManyThreads) options.fixed_bytes /= kPartsPerArena;
  return options;
}

}  // namespace

NodePool::NodePool(storage::Workspace& workspace, const storage::PageOptions& options, Users users)
    : arena_(workspace, arena_cache(options, users)),
      half_bits_(users == Users::kHistory ? 1 : 0),
      shared_(users == Users::kManyThreads
                  ? std::make_unique<SharedNodes>(
                        workspace.budget, options.fixed_bytes - options.fixed_bytes / kPartsPerArena)
                  : nullptr) {}

PoolCounters NodePool::counters() const {
  const std::uint64_t created =
      arena_.allocations() + second_halves_ - moved_ + (shared_ ? shared_->allocations() : 0);
  const std::uint64_t live = arena_.live() + second_halves_ + (shared_ ? shared_->live() : 0);
  return {created, created - live, live};
}

std::uint64_t NodePool::slot_count() const {
  return (arena_.slot_count() << half_bits_) + (shared_ ? shared_->slot_count() : 0);
}

Halves<Edge> NodePool::children_for_threads(Edge parent) {
  if (is_shared(parent)) return halves_in(shared_->view(parent.target()), parent);
  return in_arena(parent, [&](Id id) { return halves_in(arena_.view(id), parent); });
}

std::uint64_t NodePool::allocate_for_threads(const Node& node) {
  if (const std::optional<std::uint64_t> id = shared_->allocate(node)) return *id;
  const std::lock_guard lock(arena_mutex_);
  return shared_->slot_count() + target_of(arena_.allocate(node));
}

void NodePool::retain(Edge edge) {
  if (is_shared(edge)) return shared_->retain(edge.target());
  in_arena(edge, [this](Id id) {
    Node& node = arena_.edit(id);
    node.set_count(std::min(node.count() + 1, Node::kSaturated));
  });
}

std::optional<Node> NodePool::free_if_last(Edge edge, bool drop) {
  if (is_shared(edge)) return shared_->free_if_last(edge.target(), drop);
  return in_arena(edge, [this, drop](Id id) -> std::optional<Node> {
    const Node node = arena_.view(id);
    if (node.count() == 1) {
      arena_.free(id);
      return node;
    }
    if (drop && node.count() != Node::kSaturated) arena_.edit(id).set_count(node.count() - 1);
    return std::nullopt;
  });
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
    const std::lock_guard lock(failure_mutex_);
    failure_ = std::current_exception();
    has_failed_ = true;
  }
}

void NodePool::throw_failure() {
  const std::lock_guard lock(failure_mutex_);
  std::rethrow_exception(failure_);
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
  if (has_failed_) throw_failure();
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
