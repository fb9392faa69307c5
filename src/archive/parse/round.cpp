#include "archive/parse/round.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace slpack::parse {
namespace {

std::uint64_t places_for(const Round::Limits& limits) { return std::bit_floor(limits.seats * limits.words); }

}  // namespace

std::uint64_t Round::Limits::memory() const {
  return seats * (symbols::packed_size(symbols::Alphabet::kBases, bases) + WordLog::memory(words)) +
         places_for(*this) * sizeof(std::uint32_t);
}

Round::Round(SharedHistory& history, KmerIndex& index, const Limits& limits)
    : history_(history), index_(index), limits_(limits), seats_(limits.seats), blocks_(limits.seats) {}

std::uint64_t Round::words() {
  std::uint64_t count = 0;
  for (unsigned seat = 0; seat < size_; ++seat) count += words_of(seat).entries().size();
  return count;
}

void Round::close() {
  for (unsigned seat = 0; seat < size_; ++seat) words_of(seat).add_to(index_);
  size_ = 0;
}

unsigned Round::take_seat(const symbols::Block& block) {
  if (size_ == 0) {
    start_ = block.start;
    latest_.reset(places_for(limits_));
  }
  if (!seats_[size_]) seats_[size_].emplace(limits_);
  blocks_[size_] = {seats_[size_]->packed.data(), block.start, block.size};
  return size_++;
}

void Round::show(unsigned seat, const symbols::Block& block, const Trend& trend) {
  std::memcpy(seats_[seat]->packed.data(), block.packed,
              symbols::packed_size(symbols::Alphabet::kBases, block.size));
  seats_[seat]->trend = trend;
}

void Round::link(unsigned seat) {
  const std::span<WordLog::Entry> entries = words_of(seat).entries();
  // In two passes, so that a chain has one word from each seat, however often a block repeats it.
  for (WordLog::Entry& entry : entries) entry.earlier = latest_.find(entry.hash);
  auto number = static_cast<std::uint32_t>(seat * limits_.words);
  for (const WordLog::Entry& entry : entries) latest_.set(entry.hash, ++number);
}

void Round::find_leads(unsigned seat, std::size_t entry, std::vector<Lead>& leads) const {
  // The latest blocks are the likeliest to be near relatives.
  constexpr unsigned kMostLeads = 2;
  const WordLog& own = seats_[seat]->words;
  const Word word = own.word_of(own.entry(entry));
  const auto word_bits = static_cast<unsigned>(std::countr_zero(limits_.words));
  std::uint32_t link = own.entry(entry).earlier;
  for (unsigned found = 0; link != WordTable::kNone && found < kMostLeads; ++found) {
    const WordLog& log = seats_[(link - 1) >> word_bits]->words;
    const WordLog::Entry& earlier = log.entry((link - 1) & (limits_.words - 1));
    if (!WordLog::are_same(earlier.hash, word.hash)) break;
    const Word same = log.word_of(earlier);
    leads.push_back({word, word.diagonal_to({same.position, same.flipped})});
    link = earlier.earlier;
  }
}

}  // namespace slpack::parse
