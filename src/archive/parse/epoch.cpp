#include "archive/parse/epoch.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "util/pipeline.hpp"

namespace slpack::parse {
namespace {

std::uint64_t places_for(const Epoch::Limits& limits) { return std::bit_floor(limits.blocks * limits.words); }

}  // namespace

std::uint64_t Epoch::Limits::memory() const {
  return blocks * (symbols::packed_size(symbols::Alphabet::kBases, bases) + WordLog::memory(words)) +
         places_for(*this) * sizeof(std::uint32_t);
}

Epoch::Epoch(storage::MemoryBudget& budget, grammar::History& history, KmerIndex& index, const Limits& limits)
    : history_(history),
      index_(index),
      limits_(limits),
      memory_(budget, limits.memory(), "parsing side by side"),
      drafted_(limits.blocks),
      blocks_(limits.blocks) {}

unsigned Epoch::blocks_from(const symbols::Block& first) const {
  // A draft that sees little of the text would be wasted.
  constexpr std::uint64_t kTextBeforeOverEpoch = 3;
  if (first.size > limits_.bases) return 0;
  return static_cast<unsigned>(
      std::min<std::uint64_t>(first.start.value / kTextBeforeOverEpoch / limits_.bases, limits_.blocks));
}

unsigned Epoch::add(const symbols::Block& block) {
  if (size_ == 0) {
    most_blocks_ = blocks_from(block);
    history_.take_snapshot(snapshot_);
  }
  if (!drafted_[size_]) drafted_[size_].emplace(limits_);
  blocks_[size_] = {drafted_[size_]->packed.data(), block.start, block.size};
  return size_++;
}

void Epoch::close() {
  const unsigned size = std::exchange(size_, 0);
  if (size == 0) return;
  std::uint64_t words = 0;
  for (unsigned number = 0; number < size; ++number) words += words_of(number).kept();
  index_.prepare(words, blocks_[size - 1].end());
  share_work(KmerIndex::kParts, [&](unsigned part) {
    for (unsigned number = 0; number < size; ++number) words_of(number).add_to(index_, part);
  });
}

void Epoch::show(unsigned number, const symbols::Block& block, const Trend& trend) {
  std::memcpy(drafted_[number]->packed.data(), block.packed,
              symbols::packed_size(symbols::Alphabet::kBases, block.size));
  drafted_[number]->trend = trend;
}

void Epoch::link(unsigned number) {
  constexpr std::size_t kAhead = 16;
  if (number == 0) latest_.reset(places_for(limits_));
  const std::span<WordLog::Entry> entries = words_of(number).entries();
  const auto first = static_cast<std::uint32_t>(number * limits_.words);
  for (std::uint32_t i = 0; i < entries.size(); ++i) {
    if (i + kAhead < entries.size()) latest_.prefetch(entries[i + kAhead].hash);
    const std::uint32_t latest = latest_.exchange(entries[i].hash, first + i + 1);
    // A chain has one word from each block, however often a block repeats it.
    entries[i].earlier = latest > first ? entries[latest - first - 1].earlier : latest;
  }
}

void Epoch::find_leads(unsigned number, std::size_t entry, std::vector<Lead>& leads) const {
  // The latest blocks are the likeliest to be near relatives.
  constexpr unsigned kMostLeads = 2;
  const WordLog& own = drafted_[number]->words;
  const Word word = own.word_of(own.entry(entry));
  const auto word_bits = static_cast<unsigned>(std::countr_zero(limits_.words));
  std::uint32_t link = own.entry(entry).earlier;
  for (unsigned found = 0; link != WordTable::kNone && found < kMostLeads; ++found) {
    const WordLog& log = drafted_[(link - 1) >> word_bits]->words;
    const WordLog::Entry& earlier = log.entry((link - 1) & (limits_.words - 1));
    if (!WordLog::are_same(earlier.hash, word.hash)) break;
    const Word same = log.word_of(earlier);
    leads.push_back({word, word.diagonal_to({same.position, same.flipped})});
    link = earlier.earlier;
  }
}

}  // namespace slpack::parse
