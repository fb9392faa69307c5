// Recompression (Jeż, 2015): replace every run by a run-length rule; split the symbols in two, and replace
// every pair that goes from the first side to the second; and repeat. The text shrinks by a quarter or more
// in each round of the greedy form, and in expectation in the random one, so the height is logarithmic.

#include <numeric>
#include <random>

#include "grammar/methods/in_memory.hpp"
#include "storage/lazy_array.hpp"

namespace slpack::methods {
namespace {

/// The text 4 and its neighbours 4; and for each symbol, of which there may be as many, a start 4 and a
/// side 1.
constexpr std::uint64_t kRecompressionBytesPerLetter = 13;

class Recompression {
 public:
  Recompression(const Job& job, std::span<std::uint32_t> text, bool is_greedy)
      : job_(job),
        rules_(job.slp),
        text_(text),
        is_greedy_(is_greedy),
        random_(job.settings.grammar.seed),
        is_left_(text.size() + slp::kLetters) {}

  slp::Symbol build() {
    const std::size_t size = text_.size();
    for (replace_runs(); text_.size() > 1; replace_runs()) {
      if (is_greedy_) {
        choose_sides_greedily();
      } else {
        choose_sides_by_lot();
      }
      replace_pairs();
      job_.progress({size - text_.size(), size});
    }
    return text_[0];
  }

 private:
  void replace_runs() {
    std::size_t size = 0;
    for (std::size_t at = 0, end = 0; at < text_.size(); at = end) {
      while (end < text_.size() && text_[end] == text_[at]) ++end;
      text_[size++] = static_cast<std::uint32_t>(rules_.run(text_[at], end - at));
    }
    text_ = text_.first(size);
  }

  void replace_pairs() {
    std::size_t size = 0;
    for (std::size_t at = 0; at < text_.size(); ++at) {
      const bool joins = at + 1 < text_.size() && is_left_[text_[at]] && !is_left_[text_[at + 1]];
      text_[size++] = joins ? static_cast<std::uint32_t>(rules_.pair(text_[at], text_[at + 1])) : text_[at];
      at += joins ? 1 : 0;
    }
    text_ = text_.first(size);
  }

  void choose_sides_by_lot() {
    const std::uint64_t lot = random_();
    for (const std::uint32_t symbol : text_) is_left_[symbol] = storage::hash_words(symbol, lot) >> 63 != 0;
  }

  /// Each symbol in turn takes the side opposite to most of its neighbours that have one, which splits half
  /// of the pairs. Of the two directions, the commoner has half of those.
  void choose_sides_greedily() {
    // For each pair, the lower symbol, grouped by the higher.
    const storage::LazyArray<std::uint32_t> ends(job_.slp.end() + 1);
    const storage::LazyArray<std::uint32_t> lower(text_.size());
    for (std::size_t at = 1; at < text_.size(); ++at) ++ends[std::max(text_[at - 1], text_[at]) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (std::size_t at = 1; at < text_.size(); ++at) {
      lower[ends[std::max(text_[at - 1], text_[at])]++] = std::min(text_[at - 1], text_[at]);
    }
    for (std::uint32_t symbol = 0, begin = 0; symbol < job_.slp.end(); begin = ends[symbol++]) {
      const auto neighbours = lower.subspan(begin, ends[symbol] - begin);
      const auto left = std::count_if(neighbours.begin(), neighbours.end(),
                                      [this](std::uint32_t other) { return is_left_[other]; });
      is_left_[symbol] = 2 * left < std::ssize(neighbours);
    }
    // Along the text the two directions alternate, so only its ends decide which is the commoner.
    if (is_left_[text_.front()] || !is_left_[text_.back()]) return;
    for (bool& side : is_left_.first(job_.slp.end())) side = !side;
  }

  const Job& job_;
  slp::Interner rules_;
  std::span<std::uint32_t> text_;
  const bool is_greedy_;
  std::mt19937_64 random_;
  storage::LazyArray<bool> is_left_;
};

std::unique_ptr<Builder> make_either(const Job& job, std::string_view name, bool is_greedy) {
  return in_memory(job, name, kRecompressionBytesPerLetter,
                   [is_greedy](const Job& own, std::span<std::uint32_t> text) {
                     return Recompression(own, text, is_greedy).build();
                   });
}

}  // namespace

std::unique_ptr<Builder> make_recompression(const Job& job) {
  return make_either(job, "recompression", true);
}

std::unique_ptr<Builder> make_random_recompression(const Job& job) {
  return make_either(job, "recompression-random", false);
}

}  // namespace slpack::methods
