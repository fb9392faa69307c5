// Streams a text through the Knuth-Morris-Pratt automaton of itself, which is built only as far as a match
// reaches.

#include <algorithm>
#include <bit>

#include "grammar/queries/periods.hpp"
#include "grammar/queries/progression.hpp"

namespace slpack::queries {
namespace {

class PrefixScan final : public Prefixes {
 public:
  PrefixScan(ReadLetters read, std::uint64_t length, storage::Workspace& workspace, Work& work)
      : read_(std::move(read)),
        length_(length),
        work_(work),
        states_(workspace, storage::share_of(workspace, 3)) {
    if (length != 0) add_states();
  }

  std::vector<Progression> borders() override {
    std::uint64_t state = 0;
    for_each_letter(1, [&](std::uint8_t letter) {
      state = step(state, letter);
      if (state == states_.size()) add_states();
      return true;
    });
    std::vector<Progression> found;
    for (; state != 0; state = states_.view(state).border, work_.add()) {
      if (!found.empty() && std::bit_width(state) == std::bit_width(found.back().first)) {
        found.back() = {state, found.back().first - state, found.back().count + 1};
      } else {
        found.push_back({state, 0, 1});
      }
    }
    std::reverse(found.begin(), found.end());
    return found;
  }

  bool covers(std::uint64_t length) override {
    std::uint64_t state = states_.view(length).border;
    std::uint64_t uncovered = 0;
    return for_each_letter(length, [&](std::uint8_t letter) {
      state = step(state, letter);
      // The next occurrence starts no earlier than the match under way.
      if (++uncovered > state) return false;
      if (state == length) {
        state = states_.view(length).border;
        uncovered = 0;
      }
      return true;
    });
  }

 private:
  /// For each prefix: its longest proper border, and the letter after it.
  struct ScanState {
    std::uint64_t border : 56;
    std::uint64_t next_letter : 8;
  };
  static constexpr std::uint64_t kPart = 256 * kKiB;

  std::uint64_t step(std::uint64_t state, std::uint8_t letter) {
    for (;;) {
      const ScanState at = states_.view(state);
      if (at.next_letter == letter) return state + 1;
      if (state == 0) return 0;
      state = at.border;
    }
  }

  /// Doubles the automaton, or adds a part to it.
  void add_states() {
    std::vector<std::uint8_t> letters(std::min({states_.size() + 1, kPart, length_ - states_.size()}));
    read_(states_.size(), letters);
    for (const std::uint8_t letter : letters) {
      const ScanState last = states_.size() < 2 ? ScanState{} : states_.get(states_.size() - 1);
      const std::uint64_t border = states_.size() < 2 ? 0 : step(last.border, last.next_letter);
      states_.push_back({border & (~std::uint64_t{0} >> 8), letter});
    }
  }

  /// Returns false as soon as `visit` does.
  template <typename Visit>
  bool for_each_letter(std::uint64_t from, const Visit& visit) {
    for (std::vector<std::uint8_t> part; from < length_; from += part.size()) {
      part.resize(std::min(length_ - from, kPart));
      read_(from, part);
      if (!std::all_of(part.begin(), part.end(), visit)) return false;
      work_.add(part.size() / kLettersInStep);
    }
    return true;
  }

  const ReadLetters read_;
  const std::uint64_t length_;
  Work& work_;
  storage::PagedArray<ScanState> states_;
};

}  // namespace

std::unique_ptr<Prefixes> prefixes_by_scan(ReadLetters read, std::uint64_t length,
                                           storage::Workspace& workspace, Work& work) {
  return std::make_unique<PrefixScan>(std::move(read), length, workspace, work);
}

}  // namespace slpack::queries
