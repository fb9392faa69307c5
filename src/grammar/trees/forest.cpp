#include "grammar/trees/forest.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace slpack::grammar {

Forest::Forest(storage::MemoryBudget& budget, NodePool& pool, TreePolicy& policy, std::uint32_t max_roots)
    : pool_(pool),
      policy_(policy),
      max_roots_(std::max<std::size_t>(2, max_roots - max_roots % 2)),
      reservation_(budget, max_roots_ * (sizeof(std::uint64_t) + 2 * sizeof(Edge)), "the grammar's roots") {
  starts_.reserve(max_roots_);
  roots_.reserve(max_roots_);
  bundles_.reserve(max_roots_);
}

void Forest::append(NodeRef tree) {
  const Edge root = pool_.seal(std::move(tree));
  if (roots_.size() == max_roots_) pair_roots();
  starts_.push_back(length_);
  roots_.push_back(root);
  bundles_.emplace_back();
  length_ += root.length();
}

void Forest::clear() {
  starts_.clear();
  roots_.clear();
  bundles_.clear();
  length_ = 0;
}

PlacedTree Forest::tree_for(std::uint64_t from, std::uint64_t to) {
  const std::size_t index = index_holding(starts_, from);
  std::size_t roots = 1;
  if (from == starts_[index]) {
    const std::size_t whole_end = to == length_ ? roots_.size() : index_holding(starts_, to);
    if (index < whole_end) roots = std::bit_floor(whole_end - index);
    if (index != 0) roots = std::min(roots, std::size_t{1} << std::countr_zero(index));
  }
  return {starts_[index], bundle(index, roots)};
}

void Forest::cover(std::uint64_t from, std::uint64_t to, std::vector<NodeRef>& parts) {
  while (from != to) {
    const PlacedTree found = tree_for(from, to);
    const std::uint64_t count = std::min(to, found.end()) - from;
    parts.push_back(policy_.substring(found.tree, from - found.start, count));
    from += count;
  }
}

Edge Forest::bundle(std::size_t first, std::size_t count) {
  if (count == 1) return roots_[first];
  const std::size_t middle = first + count / 2;
  if (bundles_[middle].empty()) {
    const Edge left = bundle(first, count / 2);
    const Edge right = bundle(middle, count / 2);
    bundles_[middle] = pool_.seal(policy_.concatenate(pool_.share(left), pool_.share(right)));
  }
  return bundles_[middle];
}

void Forest::pair_roots() {
  const std::size_t pairs = roots_.size() / 2;
  // What can throw comes first, while the lists are whole.
  for (std::size_t pair = 0; pair < pairs; ++pair) bundle(2 * pair, 2);
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    starts_[pair] = starts_[2 * pair];
    roots_[pair] = bundles_[2 * pair + 1];
    bundles_[pair] = bundles_[2 * pair];
  }
  starts_.resize(pairs);
  roots_.resize(pairs);
  bundles_.resize(pairs);
}

}  // namespace slpack::grammar
