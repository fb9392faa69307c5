#pragma once

#include <vector>

#include "grammar/methods/digram_index.hpp"
#include "storage/lazy_array.hpp"

namespace slpack::methods {

/// Sequitur (Nevill-Manning and Witten, 1997), online and in linear time. After each letter two things hold:
/// no digram occurs twice without overlap, and every rule but the first is used twice. The digrams that a
/// change makes wait on a stack to be checked, so a cascade of rules does not recurse.
class Sequitur {
 public:
  /// For each letter there may be 1.5 nodes of 12 bytes, 1.5 slots of 4, and half a rule of 8; and the text.
  static constexpr std::uint64_t kBytesPerLetter = 18 + 6 + 4 + 4;

  explicit Sequitur(std::size_t most_letters);

  void add(std::uint8_t letter);

  /// The first rule is 0. The right side of a rule that is gone is empty. Production r appears as kLetters +
  /// r.
  [[nodiscard]] std::uint32_t rule_count() const { return rule_count_; }
  void for_each_in(std::uint32_t rule, const std::function<void(std::uint32_t)>& visit) const;

  /// Each right side becomes a balanced tree of pairs.
  slp::Symbol to_rules(slp::Slp& slp) const;

 private:
  /// A rule's right side is a ring through a guard node, whose value is kGuard plus the rule's number.
  struct ListNode {
    std::uint32_t value;
    std::uint32_t previous;
    std::uint32_t next;
  };
  struct Production {
    std::uint32_t guard;
    std::uint32_t uses;
  };
  struct DigramKey {
    std::span<const ListNode> nodes;
    std::uint64_t operator()(std::uint32_t at) const {
      return digram(nodes[at].value, nodes[nodes[at].next].value);
    }
  };
  static constexpr std::uint32_t kGuard = 1U << 31;

  [[nodiscard]] bool starts_digram(std::uint32_t at) const;
  /// The rule, other than the first, whose whole right side is the digram at `at`; or 0.
  [[nodiscard]] std::uint32_t rule_of_digram(std::uint32_t at) const;
  std::uint32_t new_rule();
  std::uint32_t insert_after(std::uint32_t at, std::uint32_t value);
  void link(std::uint32_t left, std::uint32_t right);
  void free_node(std::uint32_t at);
  void forget_digram(std::uint32_t at);
  void check(std::uint32_t at);
  void substitute(std::uint32_t at, std::uint32_t rule);
  void inline_if_used_once(std::uint32_t at);

  storage::LazyArray<ListNode> nodes_;
  storage::LazyArray<Production> rules_;
  DigramIndex<DigramKey> index_;
  std::uint32_t node_count_ = 0;
  std::uint32_t rule_count_ = 0;
  std::uint32_t free_node_ = kNowhere;
  std::uint32_t free_rule_ = kNowhere;
  std::vector<std::uint32_t> unchecked_;
};

}  // namespace slpack::methods
