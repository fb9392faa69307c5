#include "grammar/methods/sequitur.hpp"

namespace slpack::methods {

using slp::kLetters;

Sequitur::Sequitur(std::size_t most_letters)
    : nodes_(most_letters + most_letters / 2 + 16),
      rules_(most_letters / 2 + 4),
      index_(most_letters + 8, DigramKey{nodes_}) {
  new_rule();
}

void Sequitur::add(std::uint8_t letter) {
  const std::uint32_t last = nodes_[rules_[0].guard].previous;
  insert_after(last, letter);
  for (unchecked_.push_back(last); !unchecked_.empty();) {
    const std::uint32_t at = unchecked_.back();
    unchecked_.pop_back();
    check(at);
  }
}

/// A freed node counts as a guard. One that has been used again is only checked once too often.
bool Sequitur::starts_digram(std::uint32_t at) const {
  return nodes_[at].value < kGuard && nodes_[nodes_[at].next].value < kGuard;
}

std::uint32_t Sequitur::rule_of_digram(std::uint32_t at) const {
  const std::uint32_t before = nodes_[at].previous;
  return before == nodes_[nodes_[at].next].next ? nodes_[before].value - kGuard : 0;
}

std::uint32_t Sequitur::new_rule() {
  const std::uint32_t rule =
      free_rule_ != kNowhere ? std::exchange(free_rule_, rules_[free_rule_].uses) : rule_count_++;
  rules_[rule] = {insert_after(kNowhere, kGuard + rule), 0};
  return rule;
}

std::uint32_t Sequitur::insert_after(std::uint32_t at, std::uint32_t value) {
  const std::uint32_t node =
      free_node_ != kNowhere ? std::exchange(free_node_, nodes_[free_node_].next) : node_count_++;
  nodes_[node].value = value;
  link(node, at == kNowhere ? node : nodes_[at].next);
  if (at != kNowhere) link(at, node);
  if (value >= kLetters && value < kGuard) ++rules_[value - kLetters].uses;
  return node;
}

void Sequitur::link(std::uint32_t left, std::uint32_t right) {
  nodes_[left].next = right;
  nodes_[right].previous = left;
}

void Sequitur::free_node(std::uint32_t at) {
  const std::uint32_t value = std::exchange(nodes_[at].value, kNowhere);
  if (value >= kLetters && value < kGuard) --rules_[value - kLetters].uses;
  nodes_[at].next = std::exchange(free_node_, at);
}

void Sequitur::forget_digram(std::uint32_t at) {
  if (!starts_digram(at)) return;
  index_.remove(at);
  // In a run, a neighbour that overlapped this digram now has to stand for it.
  if (nodes_[at].value == nodes_[nodes_[at].next].value) {
    unchecked_.insert(unchecked_.end(), {nodes_[at].previous, nodes_[at].next});
  }
}

void Sequitur::check(std::uint32_t at) {
  if (!starts_digram(at)) return;
  std::uint32_t other = index_.find(DigramKey{nodes_}(at));
  if (other == kNowhere) index_.put(at);
  if (other == kNowhere || other == at) return;
  if (nodes_[other].next == at || nodes_[at].next == other) {
    // They overlap. But four in a row have a digram on the far side of the listed one that does not.
    const std::uint32_t beyond = nodes_[other].next == at ? nodes_[other].previous : nodes_[other].next;
    if (!starts_digram(beyond) || DigramKey{nodes_}(beyond) != DigramKey{nodes_}(at)) return;
    other = beyond;
  }

  if (rule_of_digram(other) == 0 && rule_of_digram(at) != 0) std::swap(at, other);
  std::uint32_t rule = rule_of_digram(other);
  if (rule == 0) {
    rule = new_rule();
    insert_after(insert_after(rules_[rule].guard, nodes_[at].value), nodes_[nodes_[at].next].value);
    substitute(other, rule);
  }
  substitute(at, rule);
  const std::uint32_t guard = rules_[rule].guard;
  index_.put(nodes_[guard].next);
  inline_if_used_once(nodes_[guard].previous);
  inline_if_used_once(nodes_[guard].next);
}

void Sequitur::substitute(std::uint32_t at, std::uint32_t rule) {
  const std::uint32_t before = nodes_[at].previous;
  const std::uint32_t second = nodes_[at].next;
  for (const std::uint32_t start : {before, at, second}) forget_digram(start);
  link(before, nodes_[second].next);
  free_node(at);
  free_node(second);
  const std::uint32_t node = insert_after(before, kLetters + rule);
  unchecked_.insert(unchecked_.end(), {node, before});
}

void Sequitur::inline_if_used_once(std::uint32_t at) {
  const ListNode node = nodes_[at];
  if (node.value < kLetters || rules_[node.value - kLetters].uses != 1) return;
  const auto rule = static_cast<std::uint32_t>(node.value - kLetters);
  const ListNode guard = nodes_[rules_[rule].guard];
  forget_digram(node.previous);
  forget_digram(at);
  link(node.previous, guard.next);
  link(guard.previous, node.next);
  free_node(at);
  free_node(rules_[rule].guard);
  rules_[rule] = {kNowhere, std::exchange(free_rule_, rule)};
  unchecked_.insert(unchecked_.end(), {guard.previous, node.previous});
}

void Sequitur::for_each_in(std::uint32_t rule, const std::function<void(std::uint32_t)>& visit) const {
  const std::uint32_t guard = rules_[rule].guard;
  if (guard == kNowhere) return;
  for (std::uint32_t at = nodes_[guard].next; at != guard; at = nodes_[at].next) visit(nodes_[at].value);
}

slp::Symbol Sequitur::to_rules(slp::Slp& slp) const {
  slp::RuleMap<slp::Symbol> symbols(slp.workspace(), kLetters + rule_count_, slp::kEmpty);
  // Each entry is the node of a right side up to which its rules have been made.
  storage::PagedArray<std::uint32_t> stack(slp.workspace());
  slp::Sequence sequence(slp);
  for (stack.push_back(nodes_[rules_[0].guard].next); stack.size() != 0;) {
    const ListNode node = nodes_[stack.pop_back()];
    if (node.value >= kGuard) {
      for_each_in(node.value - kGuard,
                  [&](std::uint32_t value) { sequence.add(value < kLetters ? value : symbols.get(value)); });
      symbols.set(kLetters + node.value - kGuard, sequence.finish());
      continue;
    }
    stack.push_back(node.next);
    if (node.value >= kLetters && symbols.get(node.value) == slp::kEmpty) {
      stack.push_back(nodes_[rules_[node.value - kLetters].guard].next);
    }
  }
  return symbols.get(kLetters);
}

std::unique_ptr<Builder> make_sequitur(const Job& job) {
  return in_memory(job, "sequitur", Sequitur::kBytesPerLetter,
                   [](const Job& own, std::span<std::uint32_t> text) {
                     Sequitur sequitur(text.size());
                     for (std::size_t i = 0; i < text.size(); ++i) {
                       sequitur.add(static_cast<std::uint8_t>(text[i]));
                       if (i % (64 * kKiB) == 0) own.progress({i, text.size()});
                     }
                     return sequitur.to_rules(own.slp);
                   });
}

}  // namespace slpack::methods
