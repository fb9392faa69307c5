#pragma once

#include <optional>
#include <vector>

#include "archive/parse/copy_chooser.hpp"
#include "archive/parse/earlier_text.hpp"
#include "archive/parse/word_log.hpp"

namespace slpack::parse {

/// A place where a word of a block also stands in an earlier block of its round.
struct Lead {
  Word word;
  Diagonal diagonal;
};

/// Neighbouring blocks of bases that are parsed side by side, while the index stands still. Each block
///
///   1. takes a seat, in turn;
///   2. is drafted against the text before the round, and itself, and shows the result;
///   3. has its words linked to those of the earlier seats, in turn;
///   4. is revised wherever that gave a lead.
///
/// No step sees anything that depends on how far other threads have come, so the copies do not either.
class Round {
 public:
  struct Limits {
    unsigned seats;
    /// The most that one block has of each. `words` is a power of two, and all seats together have fewer than
    /// a WordTable can number.
    std::uint64_t bases;
    std::uint64_t words;

    [[nodiscard]] std::uint64_t memory() const;
  };

  Round(SharedHistory& history, KmerIndex& index, const Limits& limits);

  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// The seats taken.
  [[nodiscard]] unsigned size() const { return size_; }
  /// The words that `close` may add to the index.
  [[nodiscard]] std::uint64_t words();
  /// Gives the index the words, and frees the seats. All blocks must have been added to the history.
  void close();

  /// The block follows the one in the last seat, or the history.
  unsigned take_seat(const symbols::Block& block);
  [[nodiscard]] WordLog& words_of(unsigned seat) { return seats_[seat]->words; }
  [[nodiscard]] EarlierText text_for_draft() const { return {&history_, start_}; }
  /// Lets later seats read a drafted block, whose hidden bases are now final, and go on from its trend.
  void show(unsigned seat, const symbols::Block& block, const Trend& trend);
  void link(unsigned seat);

  [[nodiscard]] EarlierText text_for_revision(unsigned seat) const {
    return {&history_, start_, std::span(blocks_).first(seat)};
  }
  [[nodiscard]] const Trend& trend_before(unsigned seat) const { return seats_[seat - 1]->trend; }
  /// Adds the leads of one of a seat's words.
  void find_leads(unsigned seat, std::size_t entry, std::vector<Lead>& leads) const;

 private:
  struct Seat {
    explicit Seat(const Limits& limits)
        : packed(symbols::packed_size(symbols::Alphabet::kBases, limits.bases)), words(limits.words) {}

    symbols::PackedBuffer packed;
    WordLog words;
    Trend trend;
  };

  SharedHistory& history_;
  KmerIndex& index_;
  const Limits limits_;
  /// Each is made when it is first taken.
  std::vector<std::optional<Seat>> seats_;
  std::vector<symbols::Block> blocks_;
  /// It numbers the words of the seats as if all their logs were full.
  WordTable latest_;
  unsigned size_ = 0;
  TextPosition start_;
};

}  // namespace slpack::parse
