#include "grammar/trees/node_pool.hpp"

#include <array>
#include <bit>

namespace slpack::grammar {

NodePool::NodePool(storage::Workspace& workspace, const storage::CacheOptions& options, Users users)
    : arena_(workspace, users == Users::kManyThreads ? storage::CacheOptions{} : options),
      half_bits_(users == Users::kHistory ? 1 : 0) {
  storage::CacheOptions part = options;
  part.capacity_bytes /= kStripes;
  while (users == Users::kManyThreads && stripes_.size() < kStripes) {
    stripes_.push_back(std::make_unique<Stripe>(workspace, part));
  }
}

PoolCounters NodePool::counters() const {
  PoolCounters counters{.created = arena_.allocations() + second_halves_ - moved_,
                        .live = arena_.live() + second_halves_};
  for (const auto& stripe : stripes_) {
    counters.created += stripe->arena.allocations();
    counters.live += stripe->arena.live();
  }
  counters.reclaimed = counters.created - counters.live;
  return counters;
}

storage::CacheCounters NodePool::cache_counters() const {
  storage::CacheCounters sum = arena_.counters();
  for (const auto& stripe : stripes_) {
    const storage::CacheCounters part = stripe->arena.counters();
    sum = {sum.hits + part.hits, sum.reads + part.reads, sum.writes + part.writes};
  }
  return sum;
}

std::uint64_t NodePool::slot_count() const {
  std::uint64_t slots = arena_.slot_count() << half_bits_;
  for (const auto& stripe : stripes_) slots = std::max(slots, stripe->arena.slot_count() * kStripes);
  return slots;
}

Halves<Edge> NodePool::children_in_a_stripe(Edge parent) {
  return with_node(parent, [&](Arena& arena, Id id) { return halves_in(arena.view(id), parent); });
}

NodePool::Id NodePool::allocate_in_a_stripe(const Node& node) {
  // A thread stays with a stripe for a good many nodes, which keeps them together and its lock uncontended.
  constexpr std::uint64_t kStay = 4096;
  thread_local std::uint64_t made = 0;
  for (;; made += kStay) {
    const std::uint64_t number = made / kStay % kStripes;
    const std::unique_lock lock(stripes_[number]->mutex, std::try_to_lock);
    if (!lock) continue;
    ++made;
    return Id{static_cast<std::uint64_t>(stripes_[number]->arena.allocate(node)) * kStripes + number};
  }
}

void NodePool::retain(Edge edge) {
  with_node(edge, [](Arena& arena, Id id) {
    Node& node = arena.edit(id);
    node.set_count(std::min(node.count() + 1, Node::kSaturated));
  });
}

std::optional<Node> NodePool::free_if_last(Edge edge, bool drop) {
  return with_node(edge, [drop](Arena& arena, Id id) -> std::optional<Node> {
    const Node node = arena.view(id);
    if (node.count() == 1) {
      arena.free(id);
      return node;
    }
    if (drop && node.count() != Node::kSaturated) arena.edit(id).set_count(node.count() - 1);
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
