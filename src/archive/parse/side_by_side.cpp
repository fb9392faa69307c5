#include "archive/parse/side_by_side.hpp"

#include <algorithm>

namespace slpack::parse {
namespace {

/// A round has a seat for every so many bases before it. A draft that sees little of the text would be
/// wasted.
constexpr std::uint64_t kBasesForSeat = 4 * kMiB;

}  // namespace

SideBySide::SideBySide(BaseParser& serial, Round& round, unsigned slots)
    : serial_(serial), round_(round), slots_(slots, Slot{serial}) {}

bool SideBySide::has_seat_for(const symbols::Block& block) const {
  return round_.size() != 0 && round_.size() < seats_ && block.size <= round_.limits().bases;
}

unsigned SideBySide::seats_for(const symbols::Block& first) const {
  if (first.size > round_.limits().bases) return 0;
  return static_cast<unsigned>(
      std::min<std::uint64_t>(first.start.value / kBasesForSeat, round_.limits().seats));
}

void SideBySide::seat(unsigned slot, const symbols::Block& block) {
  const bool is_first = round_.size() == 0;
  if (is_first) seats_ = seats_for(block);
  slots_[slot].seat = round_.take_seat(block);
  slots_[slot].parser.trend() = is_first ? serial_.trend() : Trend{};
}

void SideBySide::draft(unsigned slot, const symbols::Block& block, const symbols::HiddenBases& hidden) {
  slots_[slot].parser.draft(round_, slots_[slot].seat, block, hidden);
}

}  // namespace slpack::parse
