#include "grammar/trees/span_finder.hpp"

#include <algorithm>

namespace slpack::grammar {

void SpanFinder::reverse_from(std::size_t first) {
  const std::span<OpenPart> parts = std::span(parts_).subspan(first);
  std::ranges::reverse(parts);
  for (OpenPart& part : parts)
    part = {part.tree.flipped(), part.tree.length() - part.to, part.tree.length() - part.from};
}

std::span<Span> SpanFinder::take() {
  for (std::uint32_t index = 0; index < parts_.size(); ++index) {
    parts_[index].next = index + 1;
    if (parts_[index].must_open()) level_.push_back(index);
  }
  while (!level_.empty()) {
    prefetch_level();
    open_level();
  }
  spans_.assign(parts_.size(), {});
  std::uint32_t index = 0;
  for (Span& span : spans_) {
    const auto& [tree, from, to, next] = parts_[index];
    // A subtree is whole, and so is its own slice.
    span.tree = from == to ? tree : tree.slice(from, to - from);
    span.shared_price = from == to ? Span::kNeverShared : prices_.of_sharing(span.tree);
    index = next;
  }
  parts_.clear();
  return spans_;
}

[[gnu::flatten]] void SpanFinder::prefetch_level() {
  if (nodes_.file().is_slow()) {
    pages_.clear();
    for (const std::uint32_t index : level_) pages_.push_back(nodes_.page_of(parts_[index].tree));
    nodes_.file().prefetch(pages_);
  }
  for (const std::uint32_t index : level_) nodes_.prefetch(parts_[index].tree);
}

// Both halves are always written, and the right one may overwrite the left: a branch could not be predicted.
[[gnu::flatten]] void SpanFinder::open_level() {
  auto end = static_cast<std::uint32_t>(parts_.size());
  parts_.resize(end + level_.size());
  below_.resize(2 * level_.size() + 1);
  std::size_t opening = 0;
  const auto put = [&, parts = parts_.data(), below = below_.data()](std::uint32_t index,
                                                                     const OpenPart& part, bool is_wanted) {
    parts[index] = part;
    below[opening] = index;
    opening += is_wanted & part.must_open();
  };
  for (const std::uint32_t index : level_) {
    const OpenPart part = parts_[index];
    const auto [left, right] = nodes_.children(part.tree);
    const std::uint64_t middle = left.length();
    const bool has_left = part.from < middle;
    const bool has_right = middle < part.to;
    put(index, {left, part.from, std::min(part.to, middle), has_right ? end : part.next}, has_left);
    put(has_left ? end : index, {right, std::max(part.from, middle) - middle, part.to - middle, part.next},
        has_right);
    end += has_left & has_right;
  }
  parts_.resize(end);
  below_.resize(opening);
  level_.swap(below_);
}

}  // namespace slpack::grammar
