// A rule on a path is some branches on the left, a lower rule of the path, and some branches on the right.
//
// Over each path goes a binary tree that is balanced by weight. A rule weighs its share of the path's branch
// lengths, its share of the occurrences that enter the path, and an equal share besides. Each rule then skips
// the largest subtree that it is the top of, whose branches are joined in the shape of that subtree. Going
// down from where one enters, and then into a branch, takes the logarithms of those two shares. Lengths and
// occurrences hardly change along a heavy path, so over a whole way down these logarithms add up to O(log n).

#include "grammar/slp/balance.hpp"

#include <bit>

namespace slpack::slp {
namespace {

using Step = PathDecomposition::Step;

Symbol child_on_path(const Rule& rule, Step step) { return step == Step::kLeft ? rule.left : rule.right; }
Symbol branch_off_path(const Rule& rule, Step step) { return step == Step::kLeft ? rule.right : rule.left; }

class Balancer {
 public:
  Balancer(Slp& from, Symbol root, std::optional<Paths> kind, Slp& to)
      : from_(from),
        to_(to),
        root_(root),
        paths_(from, root, kind),
        states_(from.workspace(), root + 1),
        path_(from.workspace()) {}

  Symbol run() {
    for (Symbol rule = root_; !is_letter(rule); --rule) {
      if (paths_.step(rule) != Step::kNone && !states_.get(rule).is_planned) plan_path(rule);
    }
    for (Symbol rule = kLetters; rule <= root_; ++rule) {
      if (paths_.occurrences(rule) != 0) rewrite(rule);
    }
    return copy_of(root_);
  }

 private:
  /// A rule is `left`, the copy of the old rule `below`, and `right`.
  struct RuleState {
    Symbol copy;
    Symbol left;
    Symbol right;
    Symbol below : 48;
    /// How many inner nodes of its path's tree have it as their top.
    std::uint64_t merges : 15;
    bool is_planned : 1;
  };
  struct OnPath {
    Symbol rule;
    /// Of the rules above it.
    double weight_before;
  };

  Symbol copy_of(Symbol symbol) { return is_letter(symbol) ? symbol : states_.get(symbol).copy; }

  void plan_path(Symbol top) {
    path_.clear();
    Symbol bottom = top;
    for (; !is_letter(bottom) && paths_.step(bottom) != Step::kNone;
         bottom = child_on_path(from_.rule(bottom), paths_.step(bottom))) {
      path_.push_back({bottom, 0});
    }
    const std::uint64_t size = path_.size();
    const auto branches = static_cast<double>(from_.length(top) - from_.length(bottom));
    const auto entries = static_cast<double>(paths_.occurrences(path_.get(size - 1).rule));
    // The shares of the rules above any one are sums that telescope.
    for (std::uint64_t i = 1; i < size; ++i) {
      const Symbol rule = path_.get(i).rule;
      const auto entered = static_cast<double>(paths_.occurrences(path_.get(i - 1).rule));
      path_.edit(i).weight_before = static_cast<double>(from_.length(top) - from_.length(rule)) / branches +
                                    entered / entries + static_cast<double>(i) / static_cast<double>(size);
    }
    path_.push_back({bottom, 3});
    split(0, size, 0);
  }

  /// Plans the subtree over the rules [first, end) of the path. Weights are at least 1 / size, so the
  /// recursion is logarithmic.
  void split(std::uint64_t first, std::uint64_t end, unsigned merges) {
    if (end - first == 1) {
      RuleState state{};
      state.merges = merges & 0x7FFF;
      state.is_planned = true;
      states_.set(path_.get(first).rule, state);
      return;
    }
    const double half = (path_.get(first).weight_before + path_.get(end).weight_before) / 2;
    std::uint64_t middle = first + 1;
    for (std::uint64_t last = end - 1; middle < last;) {
      const std::uint64_t tried = middle + (last - middle) / 2;
      if (path_.get(tried).weight_before + path_.get(tried + 1).weight_before < 2 * half) {
        middle = tried + 1;
      } else {
        last = tried;
      }
    }
    split(first, middle, merges + 1);
    split(middle, end, 0);
  }

  Symbol add_pair(Symbol left, Symbol right) {
    const Symbol symbol = to_.pair(left, right);
    if (left != kEmpty && right != kEmpty) to_.set_added(symbol, true);
    return symbol;
  }

  void rewrite(Symbol symbol) {
    const Rule rule = from_.rule(symbol);
    const Step step = paths_.step(symbol);
    RuleState state = states_.get(symbol);
    if (step == Step::kNone) {
      state.copy = rule.is_run ? to_.run(copy_of(rule.left), rule.right)
                               : to_.pair(copy_of(rule.left), copy_of(rule.right));
    } else {
      const Symbol branch = copy_of(branch_off_path(rule, step));
      state.left = step == Step::kRight ? branch : kEmpty;
      state.right = step == Step::kLeft ? branch : kEmpty;
      state.below = child_on_path(rule, step) & (kMaxSymbols - 1);
      for (unsigned i = 0; i < state.merges; ++i) {
        const RuleState lower = states_.get(state.below);
        state.left = add_pair(state.left, lower.left);
        state.right = add_pair(lower.right, state.right);
        state.below = lower.below;
      }
      const Symbol middle = copy_of(state.below);
      state.copy = to_.height(state.left) <= to_.height(state.right)
                       ? add_pair(add_pair(state.left, middle), state.right)
                       : add_pair(state.left, add_pair(middle, state.right));
    }
    to_.set_added(state.copy, rule.is_added);
    states_.set(symbol, state);
  }

  Slp& from_;
  Slp& to_;
  const Symbol root_;
  PathDecomposition paths_;
  RuleMap<RuleState> states_;
  storage::PagedArray<OnPath> path_;
};

}  // namespace

PathDecomposition::PathDecomposition(Slp& slp, Symbol root, std::optional<Paths> kind)
    : occurrences_(slp.workspace(), slp.end()), steps_(slp.workspace(), slp.end(), Step::kNone) {
  if (root == kEmpty || is_letter(root)) return;
  const auto add = [this](Symbol symbol, std::uint64_t count) {
    if (!is_letter(symbol)) occurrences_.set(symbol, occurrences_.get(symbol) + count);
  };
  add(root, 1);
  for (Symbol symbol = root; !is_letter(symbol); --symbol) {
    const std::uint64_t count = occurrences(symbol);
    if (count == 0) continue;
    const Rule rule = slp.rule(symbol);
    add(rule.left, rule.is_run ? count * rule.right : count);
    if (!rule.is_run) add(rule.right, count);
  }

  if (!kind) return;
  if (kind == Paths::kLongest) {
    for (Symbol symbol = root; !is_letter(symbol);) {
      const Rule rule = slp.rule(symbol);
      const bool goes_left = rule.is_run || slp.height(rule.left) >= slp.height(rule.right);
      if (!rule.is_run) steps_.set(symbol, goes_left ? Step::kLeft : Step::kRight);
      symbol = goes_left ? rule.left : rule.right;
    }
    return;
  }
  for (Symbol symbol = kLetters; symbol <= root; ++symbol) {
    const Rule rule = slp.rule(symbol);
    if (rule.is_run || occurrences(symbol) == 0) continue;
    const auto is_heavy = [&](Symbol child) {
      return !is_letter(child) && std::bit_width(slp.length(child)) == std::bit_width(rule.length) &&
             std::bit_width(occurrences(child)) == std::bit_width(occurrences(symbol));
    };
    if (is_heavy(rule.left)) steps_.set(symbol, Step::kLeft);
    if (is_heavy(rule.right)) steps_.set(symbol, Step::kRight);
  }
}

Symbol balance(Slp& from, Symbol root, Paths kind, Slp& to) {
  if (root == kEmpty || is_letter(root)) return root;
  const Symbol balanced = Balancer(from, root, kind, to).run();
  return to.height(balanced) < from.height(root) ? balanced : Balancer(from, root, std::nullopt, to).run();
}

}  // namespace slpack::slp
