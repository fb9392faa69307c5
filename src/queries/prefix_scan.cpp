// Streams a text through the Knuth-Morris-Pratt automaton of itself, which is built only as far as a match
// reaches.

#include <algorithm>
#include <bit>

#include "grammar/lz77/prefix_automaton.hpp"
#include "queries/periods.hpp"
#include "queries/progression.hpp"

namespace slpack::queries {
namespace {

class PrefixScan final : public Prefixes {
 public:
  PrefixScan(ReadableText text, storage::Workspace& workspace, Work& work)
      : text_(std::move(text)), work_(work), automaton_(workspace) {
    if (text_.length != 0) add_states();
  }

  std::vector<Progression> borders() override {
    std::uint64_t state = 0;
    for_each_letter(1, [&](std::uint8_t letter) {
      state = automaton_.step(state, letter);
      if (state == automaton_.size()) add_states();
      return true;
    });
    std::vector<Progression> found;
    for (; state != 0; state = automaton_.border(state), work_.add()) {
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
    std::uint64_t state = automaton_.border(length);
    std::uint64_t uncovered = 0;
    return for_each_letter(length, [&](std::uint8_t letter) {
      state = automaton_.step(state, letter);
      // The next occurrence starts no earlier than the match under way.
      if (++uncovered > state) return false;
      if (state == length) {
        state = automaton_.border(length);
        uncovered = 0;
      }
      return true;
    });
  }

 private:
  static constexpr std::uint64_t kPart = 256 * kKiB;

  /// Doubles the automaton, or adds a part to it.
  void add_states() {
    std::vector<std::uint8_t> letters(
        std::min({automaton_.size() + 1, kPart, text_.length - automaton_.size()}));
    text_.read(automaton_.size(), letters);
    for (const std::uint8_t letter : letters) automaton_.add(letter);
  }

  /// Returns false as soon as `visit` does.
  template <typename Visit>
  bool for_each_letter(std::uint64_t from, const Visit& visit) {
    LetterStream letters(text_, work_, from);
    for (Bytes part = letters.next(); !part.empty(); part = letters.next()) {
      if (!std::all_of(part.begin(), part.end(), visit)) return false;
    }
    return true;
  }

  const ReadableText text_;
  Work& work_;
  lz77::PrefixAutomaton automaton_;
};

}  // namespace

std::unique_ptr<Prefixes> prefixes_by_scan(ReadableText text, storage::Workspace& workspace, Work& work) {
  return std::make_unique<PrefixScan>(std::move(text), workspace, work);
}

}  // namespace slpack::queries
