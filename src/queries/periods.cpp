#include "queries/periods.hpp"

#include <algorithm>

#include "grammar/slp/walk.hpp"
#include "queries/match_table.hpp"
#include "queries/progression.hpp"

namespace slpack::queries {
namespace {

class PrefixTable final : public Prefixes {
 public:
  PrefixTable(slp::Slp& slp, const BalancedText& text, Work& work)
      : slp_(slp), text_(text), table_(slp, work) {}

  /// A border of 2^k letters or more starts with the text's first 2^k and ends with its last. If it is
  /// shorter than twice that, these two cover it.
  std::vector<Progression> borders() override {
    const slp::Symbol root = text_.root;
    const std::uint64_t length = slp_.length(root);
    std::vector<Progression> found;
    for (std::uint64_t size = 1; size < length; size *= 2) {
      const std::uint64_t longest = std::min(length - 1, size + (size - 1));
      const Progression starts =
          table_.starting_in(slp::substring(slp_, root, 0, size), root, length - longest, length - size);
      if (starts.count == 0) continue;
      const Progression ends =
          table_.starting_in(slp::substring(slp_, root, length - size, length), root, 0, longest - size);
      const Progression both =
          intersection({length - last_of(starts), starts.step, starts.count}, shifted(ends, size));
      if (both.count != 0) found.push_back(both);
    }
    return found;
  }

  bool covers(std::uint64_t length) override {
    return !table_.summarise(slp::substring(slp_, text_.root, 0, length), text_).has_gap;
  }

 private:
  slp::Slp& slp_;
  const BalancedText text_;
  MatchTable table_;
};

}  // namespace

std::unique_ptr<Prefixes> prefixes_by_table(slp::Slp& slp, const BalancedText& text, Work& work) {
  return std::make_unique<PrefixTable>(slp, text, work);
}

std::vector<Progression> find_periods(Prefixes& prefixes, std::uint64_t length) {
  const std::vector<Progression> borders = prefixes.borders();
  std::vector<Progression> periods;
  for (auto border = borders.rbegin(); border != borders.rend(); ++border) {
    append_to(periods, {length - last_of(*border), border->step, border->count});
  }
  if (length != 0) append_to(periods, {length, 0, 1});
  return periods;
}

std::vector<Progression> find_covers(Prefixes& prefixes, std::uint64_t length) {
  std::vector<Progression> covers;
  for (const Progression& borders : prefixes.borders()) {
    // If one of these borders covers the text, so do the shorter ones. Usually all do or none.
    const auto covers_text = [&](std::uint64_t index) {
      return prefixes.covers(borders.first + index * borders.step);
    };
    if (!covers_text(0)) continue;
    std::uint64_t count = 1;
    for (std::uint64_t most = borders.count, tried = most; count < most;
         tried = count + (most - count + 1) / 2) {
      if (covers_text(tried - 1)) {
        count = tried;
      } else {
        most = tried - 1;
      }
    }
    append_to(covers, {borders.first, count == 1 ? 0 : borders.step, count});
  }
  if (length != 0) append_to(covers, {length, 0, 1});
  return covers;
}

}  // namespace slpack::queries
