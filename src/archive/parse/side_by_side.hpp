#pragma once

#include <vector>

#include "archive/parse/base_parser.hpp"

namespace slpack::parse {

/// Parses the blocks of a pipeline in rounds. It decides which blocks share a round, from the blocks alone,
/// and keeps a parser for each slot. The calls for a block come in the order in which they stand here.
class SideBySide {
 public:
  /// What a slot takes besides its block and its copies.
  static constexpr std::uint64_t kSlotMemory =
      kMaxCopiesInBlock * (sizeof(Copy) + sizeof(float)) + WordLog::kLongestBlock / 4;

  /// `serial` parses the blocks that are not in any round, and keeps the trend between rounds.
  SideBySide(BaseParser& serial, Round& round, unsigned slots);

  /// Whether a block can join the open round. If not, all earlier blocks must be finished and the round
  /// closed.
  [[nodiscard]] bool has_seat_for(const symbols::Block& block) const;
  /// Whether a block that has no seat should start a round. If not, it is better parsed alone, by `serial`.
  [[nodiscard]] bool opens_round_with(const symbols::Block& block) const { return seats_for(block) > 1; }
  /// In turn.
  void seat(unsigned slot, const symbols::Block& block);
  void draft(unsigned slot, const symbols::Block& block, const symbols::HiddenBases& hidden);
  /// In turn.
  void link(unsigned slot) { round_.link(slots_[slot].seat); }
  void revise(unsigned slot, std::vector<Copy>& copies) {
    slots_[slot].parser.revise(round_, slots_[slot].seat, copies);
  }
  /// In turn.
  void finish(unsigned slot) { serial_.trend() = slots_[slot].parser.trend(); }

 private:
  struct Slot {
    BaseParser parser;
    unsigned seat = 0;
  };

  [[nodiscard]] unsigned seats_for(const symbols::Block& first) const;

  BaseParser& serial_;
  Round& round_;
  std::vector<Slot> slots_;
  /// Of the open round.
  unsigned seats_ = 0;
};

}  // namespace slpack::parse
