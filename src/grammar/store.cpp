#include "grammar/store.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace slpack::grammar {
namespace {

/// A group, or the parts of one copy: two for each level of the forest's spans, and a few pending pieces.
std::uint64_t most_pieces_joined(const StoreOptions& options) {
  constexpr std::uint64_t kOtherParts = 16;
  const auto levels = static_cast<std::uint64_t>(std::bit_width(options.max_roots));
  return std::max<std::uint64_t>(group_size(options.grammar), 2 * levels + kOtherParts);
}

/// Spells out trees. Leaves wait in a batch, so that the processor fetches their scattered literals while the
/// walk goes on.
class Speller {
 public:
  Speller(NodePool& pool, LiteralStore& literals, std::uint8_t* packed, std::uint64_t at)
      : pool_(pool), literals_(literals), packed_(packed), at_(at) {}

  void walk(Edge tree, std::uint64_t from, std::uint64_t count) {
    while (!tree.is_leaf()) {
      const auto [left, right] = pool_.children(tree);
      if (from >= left.length()) {
        from -= left.length();
        tree = right;
      } else if (from + count <= left.length()) {
        tree = left;
      } else {
        if (!right.is_leaf()) pool_.prefetch(right);
        const std::uint64_t in_left = left.length() - from;
        walk(left, from, in_left);
        from = 0;
        count -= in_left;
        tree = right;
      }
    }
    if (waiting_ == batch_.size()) flush();
    batch_[waiting_] = tree.slice(from, count);
    literals_.prefetch(batch_[waiting_++]);
  }

  void flush() {
    for (const Edge leaf : std::span(batch_).first(waiting_)) {
      literals_.read(leaf, packed_, at_);
      at_ += leaf.length();
    }
    waiting_ = 0;
  }

 private:
  NodePool& pool_;
  LiteralStore& literals_;
  std::uint8_t* packed_;
  std::uint64_t at_;
  std::array<Edge, 16> batch_;
  std::size_t waiting_ = 0;
};

}  // namespace

Store::Store(storage::Workspace& workspace, const StoreOptions& options)
    : options_(options),
      budget_(workspace.budget),
      pool_(workspace, options.nodes),
      literals_(workspace, options.literals),
      policy_(make_policy(options.grammar.tree, pool_, options.seed)),
      joiner_(workspace.budget, *policy_, options.grammar, most_pieces_joined(options)) {}

StoreCounters Store::counters() const {
  const PoolCounters pool = pool_.counters();
  return {.rules = pool.live,
          .rotations = policy_->rotations(),
          .nodes_created = pool.created,
          .nodes_reclaimed = pool.reclaimed,
          .nodes = pool_.cache_counters(),
          .literals = literals_.counters()};
}

void Store::read(Edge tree, std::uint64_t from, std::uint64_t count, std::uint8_t* packed, std::uint64_t at) {
  if (tree.is_leaf()) {
    literals_.read(tree.slice(from, count), packed, at);
    return;
  }
  Speller speller(pool_, literals_, packed, at);
  speller.walk(tree, from, count);
  speller.flush();
}

}  // namespace slpack::grammar
