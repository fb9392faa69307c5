#include "archive/parse/word_log.hpp"

#include <algorithm>

namespace slpack::parse {

void WordLog::clear(TextPosition start) {
  latest_.reset(entries_.size());
  std::fill_n(is_dropped_.begin(), size_, false);
  size_ = 0;
  start_ = start;
}

void WordLog::find_and_add(const Word& word, unsigned candidates, KmerIndex::KmerSites& sites) {
  const unsigned most = std::min(std::max(candidates, sites.count + 1), KmerIndex::kWays);
  const std::uint32_t latest = latest_.find(word.hash);
  for (std::uint32_t link = latest; link != WordTable::kNone && sites.count < most;) {
    const Entry& entry = entries_[link - 1];
    if (!are_same(entry.hash, word.hash)) break;
    sites.found[sites.count++] = {start_ + entry.at, (entry.hash & 1) != 0};
    link = entry.earlier;
  }
  if (size_ == entries_.size()) return;
  add(word);
  entries_[size_ - 1].earlier = latest;
  latest_.set(word.hash, size_);
}

void WordLog::add(const Word& word) {
  if (size_ == entries_.size()) return;
  entries_[size_++] = {(word.hash & ~std::uint64_t{1}) | (word.flipped ? 1 : 0),
                       static_cast<std::uint32_t>((word.position - start_) % kLongestBlock),
                       word.length & kLongestWord, WordTable::kNone};
}

void WordLog::add_to(KmerIndex& index) const {
  index.add_all(std::span(entries_).first(size_), [this](std::size_t i) {
    const Word word = word_of(entries_[i]);
    return is_dropped_[i] ? std::nullopt : std::optional(KmerIndex::KmerSite{word.position, word.flipped});
  });
}

}  // namespace slpack::parse
