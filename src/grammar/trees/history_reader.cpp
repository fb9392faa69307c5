#include "grammar/trees/history_reader.hpp"

#include <algorithm>
#include <utility>

namespace slpack::grammar {
namespace {

/// A finger serves an aligned block of this many dibits.
constexpr std::uint64_t kFingerBlock = 1024;
constexpr std::size_t kFingers = 1024;
/// Bound on each list of a prefetch.
constexpr std::size_t kMostPrefetched = 4096;

}  // namespace

HistoryReader::HistoryReader(Store& store, const Roots& roots, symbols::Alphabet alphabet)
    : store_(store),
      roots_(roots),
      alphabet_(alphabet),
      nodes_(store.pool()),
      literals_(store.literals(), roots.literal_tail()),
      speller_(nodes_, literals_),
      fingers_(kFingers) {}

void HistoryReader::read(TextPosition from, std::uint64_t count, bool reversed, std::uint8_t* packed,
                         std::uint64_t at) {
  std::uint64_t position = symbols::in_dibits(alphabet_, from.value);
  const std::uint64_t to = position + symbols::in_dibits(alphabet_, count);
  at = symbols::in_dibits(alphabet_, at);
  const std::uint64_t faults_before = faults();
  while (position != to) {
    const PlacedTree found = locate(position, to);
    const std::uint64_t stop = std::min(to, found.end());
    if (reversed) {
      speller_.read(found.tree.flipped(), found.end() - stop, stop - position, packed, at + (to - stop));
    } else {
      speller_.read(found.tree, position - found.start, stop - position, packed, at);
      at += stop - position;
    }
    position = stop;
  }
  if (count != 0) count_read(faults_before);
}

void HistoryReader::report() {
  store_.count(std::exchange(reads_, {}));
  nodes_.cursor().report_hits();
  literals_.cursor().report_hits();
}

PlacedTree HistoryReader::locate(std::uint64_t from, std::uint64_t to) {
  PlacedTree& finger = fingers_[from / kFingerBlock % kFingers];
  if (!finger.covers(from, to)) {
    const PlacedTree found = lowest_tree(from, to);
    if (found.tree.counted()) return found;
    finger = found;
  }
  if (finger.tree.is_leaf() && finger.start != long_leaves_[0].start)
    long_leaves_ = {finger, long_leaves_[0]};
  if (finger.tree.is_leaf()) long_leaves_[0] = finger;
  return finger;
}

PlacedTree HistoryReader::lowest_tree(std::uint64_t from, std::uint64_t to) {
  PlacedTree found = roots_.root_at(from);
  const std::uint64_t first = from - from % kFingerBlock;
  const std::uint64_t last = std::max(to - 1, first + kFingerBlock - 1);
  while (!found.tree.is_leaf()) {
    const auto [left, right] = nodes_.descend(found.tree);
    const std::uint64_t middle = found.start + left.length();
    if (first < middle && middle <= last) break;
    found = middle <= first ? PlacedTree{middle, right} : PlacedTree{found.start, left};
  }
  return found;
}

void HistoryReader::prefetch(std::span<const TextRange> ranges) {
  faulting_.clear();
  literal_pages_.clear();
  for (const TextRange& range : ranges) {
    const std::uint64_t to = std::min(symbols::in_dibits(alphabet_, range.end.value), roots_.length());
    for (std::uint64_t from = symbols::in_dibits(alphabet_, range.begin.value); from < to;) {
      const PlacedTree root = roots_.root_at(from);
      list_pages({root.tree, from - root.start, std::min(to, root.end()) - root.start}, false);
      from = root.end();
    }
  }
  while (!faulting_.empty()) {
    const std::vector<TreePart> parts = std::exchange(faulting_, {});
    std::vector<std::uint64_t> pages(parts.size());
    std::ranges::transform(parts, pages.begin(),
                           [&](const TreePart& part) { return nodes_.page_of(part.tree); });
    nodes_.file().prefetch(pages);
    for (const TreePart& part : parts) list_pages(part, true);
  }
  literals_.file().prefetch(literal_pages_);
}

void HistoryReader::list_pages(const TreePart& part, bool may_fault) {
  const auto [tree, from, to] = part;
  if (std::max(faulting_.size(), literal_pages_.size()) >= kMostPrefetched) return;
  if (tree.is_leaf()) return literals_.list_pages(tree.slice(from, to - from), literal_pages_);
  if (!may_fault && !nodes_.is_resident(tree)) return faulting_.push_back(part);
  const auto [left, right] = nodes_.children(tree);
  const std::uint64_t middle = left.length();
  if (from < middle) list_pages({left, from, std::min(to, middle)}, false);
  if (middle < to) list_pages({right, std::max(from, middle) - middle, to - middle}, false);
}

}  // namespace slpack::grammar
