#include "grammar/slp/walk.hpp"

#include <algorithm>

namespace slpack::slp {

void Expander::read(Symbol root, std::uint64_t from, MutableBytes letters) {
  waiting_.clear();
  Repeat next{root, 1};
  for (std::size_t done = 0; done < letters.size();) {
    if (next.count == 0) next = waiting_.pop_back();
    if (is_letter(next.symbol)) {
      const std::size_t count = std::min(next.count, letters.size() - done);
      std::fill_n(letters.begin() + static_cast<std::ptrdiff_t>(done), count,
                  static_cast<std::uint8_t>(next.symbol));
      done += count;
      next.count = 0;
      continue;
    }
    if (next.count > 1) waiting_.push_back({next.symbol, next.count - 1});
    const Rule rule = slp_.rule(next.symbol);
    const std::uint64_t left = from == 0 ? 1 : slp_.length(rule.left);
    if (rule.is_run) {
      next = {rule.left, rule.right - from / left};
      from %= left;
    } else if (from >= left) {
      next = {rule.right, 1};
      from -= left;
    } else if (is_letter(rule.left)) {
      letters[done++] = static_cast<std::uint8_t>(rule.left);
      next = {rule.right, 1};
    } else {
      waiting_.push_back({rule.right, 1});
      next = {rule.left, 1};
    }
  }
}

Reach::Reach(Slp& slp, Symbol root) : is_used(slp.workspace(), slp.end()) {
  if (root == kEmpty) return;
  const auto use = [this](Symbol symbol) {
    if (is_letter(symbol)) {
      letters.set(symbol);
    } else {
      is_used.set(symbol, true);
    }
  };
  use(root);
  for (Symbol symbol = root; !is_letter(symbol); --symbol) {
    if (!is_used.get(symbol)) continue;
    const Rule rule = slp.rule(symbol);
    use(rule.left);
    if (!rule.is_run) use(rule.right);
    ++rules;
    has_runs = has_runs || rule.is_run;
    has_added = has_added || rule.is_added;
  }
}

void walk_partial_parse_tree(Slp& slp, Symbol root, const std::function<void(Symbol)>& leaf,
                             const std::function<void(const Rule&)>& inner) {
  if (root == kEmpty) return;
  constexpr Symbol kClosing = Symbol{1} << 63;
  RuleMap<Symbol> numbers(slp.workspace(), slp.end());
  storage::PagedArray<Symbol> stack(slp.workspace());
  Symbol next_number = kLetters;
  for (stack.push_back(root); stack.size() != 0;) {
    const Symbol symbol = stack.pop_back();
    if ((symbol & kClosing) != 0) {
      numbers.set(symbol - kClosing, next_number++);
      inner(slp.rule(symbol - kClosing));
    } else if (const Symbol known = is_letter(symbol) ? symbol : numbers.get(symbol);
               is_letter(symbol) || known != 0) {
      leaf(known);
    } else {
      const Rule rule = slp.rule(symbol);
      stack.push_back(symbol | kClosing);
      if (!rule.is_run) stack.push_back(rule.right);
      stack.push_back(rule.left);
    }
  }
}

Symbol copy_as_pairs(Slp& from, Symbol root, Slp& to, std::uint8_t (*respell)(std::uint8_t)) {
  if (root == kEmpty) return root;
  Reach reach(from, root);
  RuleMap<Symbol> copies(from.workspace(), from.end());
  const auto copy_of = [&](Symbol symbol) -> Symbol {
    if (!is_letter(symbol)) return copies.get(symbol);
    return respell != nullptr ? respell(static_cast<std::uint8_t>(symbol)) : symbol;
  };
  for (Symbol symbol = kLetters; symbol <= root; ++symbol) {
    if (!reach.is_used.get(symbol)) continue;
    const Rule rule = from.rule(symbol);
    const Symbol left = copy_of(rule.left);
    copies.set(symbol, rule.is_run ? power(to, left, rule.right) : to.pair(left, copy_of(rule.right)));
  }
  return copy_of(root);
}

Symbol substring(Slp& slp, Symbol root, std::uint64_t from, std::uint64_t to) {
  if (from >= to) return kEmpty;
  if (to - from == slp.length(root)) return root;
  const Rule rule = slp.rule(root);
  const std::uint64_t cut = slp.length(rule.left);
  const Symbol left = substring(slp, rule.left, from, std::min(to, cut));
  return slp.pair(left, substring(slp, rule.right, std::max(from, cut) - cut, std::max(to, cut) - cut));
}

Symbol power(Slp& slp, Symbol body, std::uint64_t count) {
  Symbol result = kEmpty;
  for (; count != 0; count /= 2) {
    if (count % 2 != 0) result = slp.pair(body, result);
    if (count > 1) body = slp.pair(body, body);
  }
  return result;
}

}  // namespace slpack::slp
