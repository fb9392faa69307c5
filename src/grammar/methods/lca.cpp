#include "grammar/methods/lca.hpp"

#include <algorithm>
#include <bit>

namespace slpack::methods {
namespace {

/// The height of the lowest common ancestor of two leaves of a complete binary tree.
std::uint64_t lca_height(const Ranked& a, const Ranked& b) { return std::bit_width(a.rank ^ b.rank); }

/// Whether the pair b c is minimal or maximal, between a and d.
bool is_landmark(const Ranked& a, const Ranked& b, const Ranked& c, const Ranked& d) {
  if (b.rank < a.rank && b.rank < c.rank) return true;
  const bool rises = a.rank < b.rank && b.rank < c.rank && c.rank < d.rank;
  const bool falls = a.rank > b.rank && b.rank > c.rank && c.rank > d.rank;
  return (rises || falls) && lca_height(b, c) > std::max(lca_height(a, b), lca_height(c, d));
}

}  // namespace

bool lca_replaces(const Ranked* before, std::span<const Ranked> rest) {
  if (rest.size() < 5) return rest.size() >= 2;
  const auto repeats = [&](std::size_t at) { return rest[at].symbol == rest[at + 1].symbol; };
  if (repeats(0)) return true;
  if (repeats(1)) return false;
  if (repeats(2)) return true;
  if (before != nullptr && is_landmark(*before, rest[0], rest[1], rest[2])) return true;
  return !is_landmark(rest[0], rest[1], rest[2], rest[3]);
}

void LcaBuilder::add(Bytes letters) {
  for (const std::uint8_t letter : letters) push(0, Ranked::letter(letter));
}

Ranked LcaBuilder::pop(Queue& queue) {
  const auto symbols = std::span(queue.symbols).first(queue.size);
  const std::size_t taken = lca_replaces(queue.has_started ? &queue.before : nullptr, symbols) ? 2 : 1;
  const Ranked result = taken == 2 ? Ranked::pair(rules_, symbols[0], symbols[1]) : symbols[0];
  queue.before = symbols[taken - 1];
  queue.has_started = true;
  queue.size -= taken;
  for (std::size_t i = 0; i < queue.size; ++i) symbols[i] = symbols[i + taken];
  return result;
}

void LcaBuilder::push(std::size_t level, Ranked symbol) {
  for (;; ++level) {
    if (level == queues_.size()) queues_.emplace_back();
    Queue& queue = queues_[level];
    queue.symbols[queue.size++] = symbol;
    if (queue.size < kLookAhead) return;
    symbol = pop(queue);
  }
}

slp::Symbol LcaBuilder::finish() {
  slp::Symbol root = slp::kEmpty;
  for (std::size_t level = 0; level < queues_.size(); ++level) {
    if (!queues_[level].has_started && queues_[level].size == 1) {
      root = queues_[level].symbols[0].symbol;
      break;
    }
    while (queues_[level].size != 0) push(level + 1, pop(queues_[level]));
  }
  queues_.clear();
  return root;
}

std::unique_ptr<Builder> make_lca(const Job& job) { return std::make_unique<LcaBuilder>(job.slp); }

}  // namespace slpack::methods
