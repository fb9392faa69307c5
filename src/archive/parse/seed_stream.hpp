#pragma once

#include <array>
#include <span>
#include <vector>

#include "archive/parse/kmer_index.hpp"
#include "archive/parse/kmer_sampler.hpp"
#include "archive/parse/spelled_reader.hpp"
#include "text/symbols/block.hpp"

namespace slpack::parse {

/// The words of a block that a sampler picks and the index wants, in order. They are found only when asked
/// for, so text that a long copy covers costs nothing, and somewhat ahead, so that their buckets are in cache
/// when they are used.
///
/// A Sampler has `words_in` and `for_each_pick`, as KmerSampler does.
template <typename Sampler>
class SeedStream {
 public:
  struct SampledSeed {
    std::uint64_t hash;
    /// In the block.
    std::uint32_t at;
    bool flipped;
  };

  /// With `on_disk`, they are found much further ahead, and the text at their sites is asked for.
  SeedStream(const Sampler& sampler, const KmerIndex& index, const symbols::Block& block,
             SpelledReader* on_disk = nullptr)
      : sampler_(sampler),
        index_(index),
        on_disk_(on_disk),
        packed_(block.packed),
        end_(sampler.words_in(block)) {}

  /// Drops the seeds before `at`.
  void skip_to(std::uint64_t at) {
    while (head_ != tail_ && queue_[head_ % kQueueSize].at < at) ++head_;
    if (at > scanned_) {
      scanned_ = at;
      skipped_to_ = at;
      used_since_gap_ = 0;
    }
  }

  /// The next seed, if it starts before `limit`. It lasts until the next call.
  const SampledSeed* next(std::uint64_t limit) {
    for (;;) {
      if (tail_ - head_ < (looks_far() ? kAheadOfDisk : kAhead)) refill(limit);
      if (head_ == tail_ || queue_[head_ % kQueueSize].at >= limit) return nullptr;
      ++used_;
      ++used_since_gap_;
      // The index may have thinned since the seed was found, and how long ago that was must not matter.
      if (const SampledSeed& seed = queue_[head_++ % kQueueSize]; index_.wants(seed.hash)) return &seed;
    }
  }

  /// Tells whether a seed's other sites could be left unread, so that they are not asked for in vain.
  void note_first_site(bool was_enough) { settled_by_first_ += was_enough ? 1 : -1; }

 private:
  static constexpr unsigned kAhead = 24;
  /// After a long match, the next is likely to come within a few seeds.
  static constexpr unsigned kFirstAhead = 4;
  static constexpr unsigned kAheadOfDisk = 480;
  /// Seeds found at a time. Prefetches that follow one another closely wait for memory together.
  static constexpr unsigned kRefill = 64;
  static constexpr unsigned kQueueSize = 1024;
  static_assert(2 * kAheadOfDisk + symbols::kBasesInWord < kQueueSize);

  /// Only in text that is mostly new. Elsewhere matches pass over most seeds, and their sites would be read
  /// in vain.
  [[nodiscard]] bool looks_far() const {
    return on_disk_ != nullptr && used_ >= kAhead && 2 * used_ > head_ && skipped_to_ < scanned_ / 2;
  }

  void refill(std::uint64_t limit) {
    // The longer it is since the last skip, the less likely it is that looking ahead is wasted.
    const std::uint64_t enough = std::min(end_, limit + (scanned_ - skipped_to_));
    const unsigned most =
        looks_far() ? 2 * kAheadOfDisk : std::min(kAhead + kRefill, kFirstAhead + 2 * used_since_gap_);
    unsigned seed = tail_;
    while (scanned_ < enough && tail_ - head_ < most) scan_word();
    for (; seed != tail_; ++seed) index_.prefetch(queue_[seed % kQueueSize].hash);
    if (looks_far()) ask_for_sites();
  }

  /// For the seeds whose buckets have had time to arrive, and that are still far off.
  void ask_for_sites() {
    sites_.clear();
    for (asked_ = std::max(asked_, head_ + kAhead); asked_ + kAhead < tail_; ++asked_) {
      const KmerIndex::KmerSites sites = index_.find(queue_[asked_ % kQueueSize].hash);
      const unsigned likely = settled_by_first_ >= 0 ? std::min(sites.count, 1U) : sites.count;
      for (const KmerIndex::KmerSite site : std::span(sites.found).first(likely))
        sites_.push_back(site.position);
    }
    on_disk_->prefetch(sites_);
  }

  void scan_word() {
    sampler_.for_each_pick(packed_, scanned_, end_, [&](KmerSampler::Kmer kmer, std::uint64_t at) {
      // Without branches, since a thinned index makes this a coin toss.
      queue_[tail_ % kQueueSize] = {kmer.hash, static_cast<std::uint32_t>(at), kmer.flipped};
      tail_ += index_.wants(kmer.hash) ? 1 : 0;
    });
    scanned_ += symbols::kBasesInWord;
  }

  const Sampler& sampler_;
  const KmerIndex& index_;
  SpelledReader* on_disk_;
  const std::uint8_t* packed_;
  std::uint64_t end_;
  std::uint64_t scanned_ = 0;
  std::uint64_t skipped_to_ = 0;
  std::array<SampledSeed, kQueueSize> queue_;
  unsigned head_ = 0;
  unsigned tail_ = 0;
  unsigned used_ = 0;
  unsigned used_since_gap_ = 0;
  unsigned asked_ = 0;
  /// How many more times a seed's first site was enough than not.
  int settled_by_first_ = 0;
  std::vector<TextPosition> sites_;
};

}  // namespace slpack::parse
