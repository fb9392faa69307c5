#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "archive/parse/copy_chooser.hpp"
#include "archive/parse/earlier_text.hpp"
#include "archive/parse/word_log.hpp"
#include "grammar/trees/history.hpp"

namespace slpack::parse {

/// A place where a word of a block also stands in an earlier block of its epoch.
struct Lead {
  Word word;
  Diagonal diagonal;
};

/// Neighbouring blocks of bases that are parsed side by side, against one state of the index and one snapshot
/// of the history. Each block
///
///   1. is given its number, in turn;
///   2. is drafted against the text before the epoch, and itself, and shows the result;
///   3. has its words linked to those of the earlier blocks, in turn;
///   4. is revised wherever that gave a lead.
///
/// No step sees anything that depends on how far other threads have come, so the copies do not either.
class Epoch {
 public:
  struct Limits {
    unsigned blocks;
    /// The most that one block has of each. `words` is a power of two, and all blocks together have fewer
    /// than a WordTable can number.
    std::uint64_t bases;
    std::uint64_t words;

    [[nodiscard]] std::uint64_t memory() const;
  };

  Epoch(storage::MemoryBudget& budget, grammar::History& history, KmerIndex& index, const Limits& limits);

  [[nodiscard]] const grammar::Snapshot& snapshot() const { return snapshot_; }
  /// Whether a block can join the open epoch. If not, that must be closed first.
  [[nodiscard]] bool has_room_for(const symbols::Block& block) const {
    return size_ != 0 && size_ < most_blocks_ && block.size <= limits_.bases;
  }
  /// Whether a block should open an epoch. If not, it is better parsed alone.
  [[nodiscard]] bool should_open_with(const symbols::Block& block) const { return blocks_from(block) > 1; }
  /// The block follows the last one, or else the history. Returns its number.
  unsigned add(const symbols::Block& block);
  /// Gives the index the words, on all threads. All blocks must have been added to the history.
  void close();

  [[nodiscard]] WordLog& words_of(unsigned number) { return drafted_[number]->words; }
  /// Lets later blocks read a drafted one, whose hidden bases are now final, and go on from its trend.
  void show(unsigned number, const symbols::Block& block, const Trend& trend);
  void link(unsigned number);
  /// The history, and the first `blocks` of the epoch.
  [[nodiscard]] EarlierText text(SpelledReader& history, unsigned blocks) const {
    return {&history, blocks_[0].start, std::span(blocks_).first(blocks)};
  }
  [[nodiscard]] const Trend& trend_before(unsigned number) const { return drafted_[number - 1]->trend; }
  /// Adds the leads of one of a block's words.
  void find_leads(unsigned number, std::size_t entry, std::vector<Lead>& leads) const;

 private:
  struct DraftedBlock {
    explicit DraftedBlock(const Limits& limits)
        : packed(symbols::packed_size(symbols::Alphabet::kBases, limits.bases)), words(limits.words) {}

    symbols::PackedBuffer packed;
    WordLog words;
    Trend trend;
  };

  [[nodiscard]] unsigned blocks_from(const symbols::Block& first) const;

  grammar::History& history_;
  KmerIndex& index_;
  const Limits limits_;
  storage::Reservation memory_;
  grammar::Snapshot snapshot_;
  /// Each is made when it is first needed.
  std::vector<std::optional<DraftedBlock>> drafted_;
  std::vector<symbols::Block> blocks_;
  /// It numbers the words of the blocks as if all their logs were full.
  WordTable latest_;
  // The open epoch.
  unsigned size_ = 0;
  unsigned most_blocks_ = 0;
};

}  // namespace slpack::parse
