#include "queries/windows.hpp"

#include <algorithm>
#include <array>

namespace slpack::queries {
namespace {

constexpr std::uint64_t kNever = ~std::uint64_t{0};

/// One direction's greedy passes over a rule. Entry i is for a pass that has i letters of the pattern still
/// to find. With its top bit clear it is how many letters of the rule that takes; with it set, the pass runs
/// out, and the rest is how many it has left.
using Passes = std::vector<std::uint64_t>;
constexpr std::uint64_t kRunsOut = std::uint64_t{1} << 63;

std::uint64_t letters_taken(const Passes& passes, std::size_t wanted) {
  return (passes[wanted] & kRunsOut) != 0 ? kNever : passes[wanted];
}

struct Profile {
  explicit Profile(std::size_t k) : forwards(k + 1), backwards(k + 1) {}

  Passes forwards;
  Passes backwards;
  /// Minimal windows, windows of the width, and minimal windows within the width.
  std::array<std::uint64_t, 3> counts{};
};

class WindowCounter {
 public:
  WindowCounter(slp::Slp& slp, const BalancedText& text, Bytes pattern, std::uint64_t width)
      : slp_(slp),
        text_(text),
        pattern_(pattern),
        k_(pattern.size()),
        width_(width),
        memory_(slp.workspace().budget, 64 * (k_ + 1), "the pattern"),
        profiles_(slp.workspace()) {}

  Windows count(Work& work) {
    Profile left(k_);
    Profile right(k_);
    Profile whole(k_);
    for (slp::Symbol symbol = text_.first; symbol < text_.first + text_.rules(); ++symbol) {
      const slp::Rule rule = slp_.rule(symbol);
      const std::uint64_t cut = slp_.length(rule.left);
      load(rule.left, left);
      load(rule.right, right);
      chain(left.forwards, cut, right.forwards, whole.forwards);
      chain(right.backwards, rule.length - cut, left.backwards, whole.backwards);
      for (std::size_t i = 0; i < whole.counts.size(); ++i)
        whole.counts[i] = left.counts[i] + right.counts[i];
      add_crossing(left.backwards, cut, right.forwards, rule.length - cut, whole);
      profiles_.append(whole.forwards);
      profiles_.append(whole.backwards);
      profiles_.append(whole.counts);
      work.add(k_);
    }
    load(text_.root, whole);
    return {whole.counts[0] != 0, whole.counts[0], whole.counts[1], whole.counts[2]};
  }

 private:
  void load(slp::Symbol symbol, Profile& profile) {
    if (!slp::is_letter(symbol)) {
      std::uint64_t at = (symbol - text_.first) * (2 * (k_ + 1) + profile.counts.size());
      at += profiles_.read(at, profile.forwards);
      at += profiles_.read(at, profile.backwards);
      profiles_.read(at, profile.counts);
      return;
    }
    const auto pass = [symbol](std::size_t wanted, std::uint8_t next) -> std::uint64_t {
      const std::size_t left = wanted - (next == symbol ? 1 : 0);
      return left == 0 ? 1 : kRunsOut | left;
    };
    for (std::size_t wanted = 1; wanted <= k_; ++wanted) {
      profile.forwards[wanted] = pass(wanted, pattern_[k_ - wanted]);
      profile.backwards[wanted] = pass(wanted, pattern_[wanted - 1]);
    }
    const std::uint64_t holds = k_ == 1 && pattern_[0] == symbol ? 1 : 0;
    profile.counts = {holds, width_ == 1 ? holds : 0, holds};
  }

  static void chain(const Passes& first, std::uint64_t first_length, const Passes& second, Passes& both) {
    for (std::size_t wanted = 1; wanted < both.size(); ++wanted) {
      both[wanted] = first[wanted];
      if ((first[wanted] & kRunsOut) == 0) continue;
      const std::uint64_t rest = second[first[wanted] - kRunsOut];
      both[wanted] = (rest & kRunsOut) != 0 ? rest : first_length + rest;
    }
  }

  /// With u letters of the pattern before the cut, the tightest window reaches `before` back and `after` on.
  /// As u grows, the first never shrinks and the second never grows.
  void add_crossing(const Passes& backwards, std::uint64_t left, const Passes& forwards, std::uint64_t right,
                    Profile& whole) const {
    // A window of the width is known by how far back it reaches. Those up to here have been counted, or do
    // not fit.
    std::uint64_t counted = width_ - std::min(width_, right + 1);
    std::uint64_t previous_after = kNever;
    for (std::size_t u = 0; u <= k_; ++u) {
      const std::uint64_t before = letters_taken(backwards, u);
      const std::uint64_t after = letters_taken(forwards, k_ - u);
      // A split with the same start and no later end beats this one.
      if (before == kNever || after == kNever || (u < k_ && letters_taken(backwards, u + 1) == before))
        continue;
      if (after < previous_after && u != 0 && u != k_) {
        ++whole.counts[0];
        whole.counts[2] += before + after <= width_ ? 1 : 0;
      }
      previous_after = after;
      const std::uint64_t most = std::min(left, width_ - std::min(width_, std::max<std::uint64_t>(after, 1)));
      const std::uint64_t least = std::max(before, counted + 1);
      if (least > most) continue;
      whole.counts[1] += most - least + 1;
      counted = most;
    }
  }

  slp::Slp& slp_;
  const BalancedText& text_;
  Bytes pattern_;
  const std::size_t k_;
  const std::uint64_t width_;
  storage::Reservation memory_;
  storage::PagedArray<std::uint64_t> profiles_;
};

}  // namespace

Windows count_windows(slp::Slp& slp, const BalancedText& text, Bytes pattern, std::uint64_t width,
                      Work& work) {
  if (pattern.size() > slp.length(text.root)) return {};
  work.expect(static_cast<double>(text.rules()) * static_cast<double>(pattern.size()));
  return WindowCounter(slp, text, pattern, width).count(work);
}

}  // namespace slpack::queries
