#include "archive/parse/word_log.hpp"

#include <algorithm>
#include <numeric>

namespace slpack::parse {

void WordLog::clear(TextPosition start) {
  latest_.reset(entries_.size());
  std::fill_n(parts_.begin(), size_, 0);
  size_ = 0;
  start_ = start;
}

void WordLog::find_and_add(const Word& word, unsigned candidates, KmerIndex::KmerSites& sites) {
  const unsigned most = std::min(std::max(candidates, sites.count + 1), KmerIndex::kWays);
  if (size_ == entries_.size()) return;
  const std::uint32_t latest = latest_.exchange(word.hash, size_ + 1);
  for (std::uint32_t link = latest; link != WordTable::kNone && sites.count < most;) {
    const Entry& entry = entries_[link - 1];
    if (!are_same(entry.hash, word.hash)) break;
    sites.found[sites.count++] = {start_ + entry.at, (entry.hash & 1) != 0};
    link = entry.earlier;
  }
  add(word);
  entries_[size_ - 1].earlier = latest;
}

void WordLog::add(const Word& word) {
  if (size_ == entries_.size()) return;
  entries_[size_++] = {(word.hash & ~std::uint64_t{1}) | (word.flipped ? 1 : 0),
                       static_cast<std::uint32_t>((word.position - start_) % kLongestBlock),
                       word.length & kLongestWord, WordTable::kNone};
}

void WordLog::sort_by_part(const KmerIndex& index) {
  std::array<std::uint32_t, KmerIndex::kParts + 1> next{};
  for (std::uint32_t i = 0; i < size_; ++i) {
    if (parts_[i] != kDropped) parts_[i] = static_cast<std::uint8_t>(index.part_of(entries_[i].hash));
    ++next[parts_[i]];
  }
  std::exclusive_scan(next.begin(), next.end(), part_starts_.begin(), 0U);
  next = part_starts_;
  by_part_ = latest_.room();
  for (std::uint32_t i = 0; i < size_; ++i) by_part_[next[parts_[i]]++] = i;
}

void WordLog::add_to(KmerIndex& index, unsigned part) const {
  const std::span<const std::uint32_t> numbers =
      by_part_.first(part_starts_[part + 1]).subspan(part_starts_[part]);
  index.add_prepared(numbers.size(), [&](std::size_t i) {
    constexpr std::size_t kAhead = 16;
    if (i + kAhead < numbers.size()) __builtin_prefetch(&entries_[numbers[i + kAhead]]);
    const Word word = word_of(entries_[numbers[i]]);
    return std::pair(word.hash, KmerIndex::KmerSite{word.position, word.flipped});
  });
}

}  // namespace slpack::parse
