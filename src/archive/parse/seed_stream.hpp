#pragma once

#include <array>
#include <bit>
#include <utility>
#include <vector>

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/kmer_sampler.hpp"
#include "archive/parse/shared_history.hpp"
#include "text/symbols/block.hpp"

namespace slpack::parse {

/// The k-mers of a block that the index wants, in order. They are found only when asked for, so text that a
/// long copy covers costs nothing, and somewhat ahead, so that their buckets are in cache when they are used.
class SeedStream {
 public:
  struct KmerSeed {
    std::uint64_t hash;
    /// In the block.
    std::uint32_t at;
    bool flipped;
  };

  /// With `on_disk`, they are found much further ahead, and the text at their sites is asked for.
  SeedStream(const KmerSampler& sampler, const KmerIndex& index, const symbols::Block& block,
             SharedHistory* on_disk = nullptr)
      : sampler_(sampler),
        index_(index),
        on_disk_(on_disk),
        ahead_(on_disk != nullptr ? kAheadOfDisk : kAhead),
        refill_(on_disk != nullptr ? kAheadOfDisk : kRefill),
        packed_(block.packed),
        end_(block.size >= sampler.k() ? block.size - sampler.k() + 1 : 0) {}

  /// Drops the seeds before `at`.
  void skip_to(std::uint64_t at) {
    while (head_ != tail_ && queue_[head_ % kQueueSize].at < at) ++head_;
    if (at > scanned_) {
      scanned_ = at;
      skipped_to_ = at;
    }
  }

  /// The next seed, if it starts before `limit`. It lasts until the next call.
  const KmerSeed* next(std::uint64_t limit) {
    if (tail_ - head_ < ahead_) refill(limit);
    if (head_ == tail_ || queue_[head_ % kQueueSize].at >= limit) return nullptr;
    return &queue_[head_++ % kQueueSize];
  }

 private:
  static constexpr unsigned kAhead = 24;
  static constexpr unsigned kAheadOfDisk = 480;
  /// Seeds found at a time. Prefetches that follow one another closely wait for memory together.
  static constexpr unsigned kRefill = 64;
  static constexpr unsigned kQueueSize = 1024;
  static_assert(2 * kAheadOfDisk + symbols::kBasesInWord < kQueueSize);

  void refill(std::uint64_t limit) {
    // The longer it is since the last skip, the less likely it is that looking ahead is wasted.
    const std::uint64_t enough = std::min(end_, limit + (scanned_ - skipped_to_));
    unsigned seed = tail_;
    while (scanned_ < enough && tail_ - head_ < ahead_ + refill_) scan_word();
    for (; seed != tail_; ++seed) index_.prefetch(queue_[seed % kQueueSize].hash);
    if (on_disk_ != nullptr) ask_for_sites();
  }

  /// For the seeds whose buckets have had time to arrive, and that are still far off. After one that has
  /// sites, a match is likely to pass over the next.
  void ask_for_sites() {
    sites_.clear();
    for (asked_ = std::max(asked_, head_ + kAhead); asked_ + kAhead < tail_; ++asked_) {
      const KmerIndex::KmerSites sites = index_.find(queue_[asked_ % kQueueSize].hash);
      if (std::exchange(had_sites_, sites.count != 0)) continue;
      for (const KmerIndex::KmerSite site : sites) sites_.push_back(site.position);
    }
    on_disk_->will_need(sites_);
  }

  void scan_word() {
    std::uint64_t picks = sampler_.picks(packed_, scanned_);
    if (end_ - scanned_ < symbols::kBasesInWord) picks &= (std::uint64_t{1} << (2 * (end_ - scanned_))) - 1;
    for (; picks != 0; picks &= picks - 1) {
      const std::uint64_t at = scanned_ + static_cast<unsigned>(std::countr_zero(picks)) / 2;
      const KmerSampler::Kmer kmer = sampler_.kmer_at(packed_, at);
      // Without branches, since a thinned index makes this a coin toss.
      queue_[tail_ % kQueueSize] = {kmer.hash, static_cast<std::uint32_t>(at), kmer.flipped};
      tail_ += index_.wants(kmer.hash) ? 1 : 0;
    }
    scanned_ += symbols::kBasesInWord;
  }

  const KmerSampler& sampler_;
  const KmerIndex& index_;
  SharedHistory* on_disk_;
  unsigned ahead_;
  unsigned refill_;
  const std::uint8_t* packed_;
  std::uint64_t end_;
  std::uint64_t scanned_ = 0;
  std::uint64_t skipped_to_ = 0;
  std::array<KmerSeed, kQueueSize> queue_;
  unsigned head_ = 0;
  unsigned tail_ = 0;
  unsigned asked_ = 0;
  bool had_sites_ = false;
  std::vector<TextPosition> sites_;
};

}  // namespace slpack::parse
