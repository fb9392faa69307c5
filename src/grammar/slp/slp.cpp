#include "grammar/slp/slp.hpp"

#include <algorithm>

#include "slpack/error.hpp"

namespace slpack::slp {
namespace {

[[noreturn]] void throw_too_long() {
  throw Error("a length overflows: the text would have 2^63 letters or more");
}

}  // namespace

Symbol Slp::pair(Symbol left, Symbol right) {
  if (left == kEmpty) return right;
  if (right == kEmpty) return left;
  const std::uint64_t total = length(left) + length(right);
  if (total > kMaxLength) throw_too_long();
  Rule rule{left, right, total, 0, false, false};
  rule.height = (std::max(height(left), height(right)) + 1) & (kMaxLength >> 1);
  return add(rule);
}

Symbol Slp::run(Symbol body, std::uint64_t count) {
  if (count == 0 || body == kEmpty) return kEmpty;
  if (count == 1) return body;
  if (count > kMaxLength / length(body)) throw_too_long();
  Rule rule{body, count, count * length(body), 0, true, false};
  rule.height = (height(body) + 1) & (kMaxLength >> 1);
  return add(rule);
}

Symbol Slp::add(const Rule& rule) {
  if (end() == kMaxSymbols) throw Error("the grammar would have over 2^40 rules");
  rules_.push_back(rule);
  return end() - 1;
}

Symbol Interner::pair(Symbol left, Symbol right) {
  return left == kEmpty || right == kEmpty ? slp_.pair(left, right) : intern(left, right, false);
}

Symbol Interner::run(Symbol body, std::uint64_t count) {
  return count < 2 || count >= kMaxSymbols || body == kEmpty ? slp_.run(body, count)
                                                             : intern(body, count, true);
}

Symbol Interner::intern(Symbol left, std::uint64_t right, bool is_run) {
  InternedRule entry = InternedRule::of(left, right, is_run);
  if (const InternedRule found = table_.find(entry); !found.empty()) return found.symbol();
  const Symbol symbol = is_run ? slp_.run(left, right) : slp_.pair(left, right);
  entry.high |= symbol << 24;
  table_.insert(entry);
  return symbol;
}

void Sequence::add(Symbol symbol) {
  if (symbol == kEmpty) return;
  for (std::uint64_t count = count_++; count % 2 != 0; count /= 2) {
    symbol = slp_.pair(trees_.back(), symbol);
    trees_.pop_back();
  }
  trees_.push_back(symbol);
}

Symbol Sequence::finish() {
  Symbol root = kEmpty;
  for (; !trees_.empty(); trees_.pop_back()) root = slp_.pair(trees_.back(), root);
  count_ = 0;
  return root;
}

}  // namespace slpack::slp
