#include "archive/parse/byte_parser.hpp"

#include <algorithm>
#include <array>

#include "archive/parse/kmer_sampler.hpp"
#include "archive/parse/seed_stream.hpp"

namespace slpack::parse {
namespace {

/// In bytes.
constexpr unsigned kWordLength = 32;
/// One word in 2^this is indexed.
constexpr unsigned kSamplingBits = 4;
/// The shortest copies, in bytes. A far one must pay for cutting zstd's literals in two; a near one must also
/// beat the match that zstd would find.
constexpr std::int64_t kShortestFar = 64;
constexpr std::int64_t kShortestNear = 1024;
/// Within this distance a source is likely to be in the same page of literals.
constexpr std::uint64_t kNear = 256 * kKiB;
/// Most matches are short and a read costs by the leaves it crosses, so reads grow from the one length to the
/// other.
constexpr std::uint64_t kFirstBytesRead = 64;
constexpr std::uint64_t kMostBytesRead = 4 * kKiB;

struct ByteWords {
  static constexpr unsigned kLength = kWordLength;

  /// By its first bytes, so that only those picked are hashed in full. The word of zeros is not picked.
  static bool picks(const std::uint8_t* word) {
    return (symbols::load_word(word) * 0x9E3779B97F4A7C15) >> (64 - kSamplingBits) == 5;
  }
  static std::uint64_t hash_of(const std::uint8_t* word) {
    std::uint64_t hash = 0;
    for (unsigned i = 0; i < kLength; i += 8)
      hash = KmerSampler::mix(std::rotl(hash, 32) ^ symbols::load_word(word + i));
    return hash;
  }
};

constexpr ByteSampler<ByteWords> kByteSampler;

}  // namespace

ByteParser::ByteParser(grammar::History& history, KmerIndex& index)
    : history_(history), index_(index), source_(kMostBytesRead) {}

unsigned ByteParser::word_length() const { return kWordLength; }

void ByteParser::index(const symbols::Block& block) {
  SeedStream seeds(kByteSampler, index_, block);
  while (const auto* seed = seeds.next(block.size))
    index_.find_and_add(seed->hash, {block.start + seed->at, false});
}

std::uint64_t ByteParser::extend(TextPosition target, TextPosition source, std::uint64_t limit,
                                 bool backwards) {
  const std::uint64_t at = target - block_.start;
  std::uint64_t step = kFirstBytesRead;
  for (std::uint64_t done = 0; done < limit; step = std::min(4 * step, kMostBytesRead)) {
    const std::uint64_t count = std::min(step, limit - done);
    const TextPosition from = backwards ? source - done - count : source + done;
    const std::uint64_t old = from < block_.start ? std::min(count, block_.start - from) : 0;
    if (old != 0) history_.read(from, old, false, source_.data(), 0);
    if (old != count)
      std::copy_n(block_.packed + (from + old - block_.start), count - old, source_.data() + old);
    const std::uint64_t same =
        (backwards
             ? symbols::common_suffix(source_.data(), 4 * count, block_.packed, 4 * (at - done), 4 * count)
             : symbols::common_prefix(source_.data(), 0, block_.packed, 4 * (at + done), 4 * count)) /
        4;
    done += same;
    if (same < count) return done;
  }
  return limit;
}

Match ByteParser::match_at(TextPosition at, std::uint64_t distance, TextPosition floor, TextPosition stop) {
  const TextPosition source = at - distance;
  const std::uint64_t ahead = extend(at, source, stop - at, false);
  if (ahead == 0) return {};
  const std::uint64_t behind = extend(at, source, std::min(at - floor, source.value), true);
  return {static_cast<std::int64_t>(at.value - behind), static_cast<std::int64_t>(at.value + ahead),
          -static_cast<std::int64_t>(distance)};
}

void ByteParser::parse(const symbols::Block& block, const symbols::HiddenBases& /*hidden*/,
                       std::vector<Copy>& copies) {
  block_ = block;
  copies.clear();
  const auto covered = [&] { return copies.empty() ? block.start : copies.back().end(); };
  const auto take = [&](const Match& match) {
    const Match rest = with_period_of_at_least(kShortestFar, match);
    if (rest.length() != 0) add_without_overlap(rest, copies);
    if (!copies.empty()) last_distance_ = static_cast<std::uint64_t>(-copies.back().diagonal);
  };
  if (last_distance_ != 0) {
    const Match going_on = match_at(block.start, last_distance_, block.start, block.end());
    if (going_on.length() >= kShortestFar) take(going_on);
  }
  // A text of a very short period has too few distinct words for one to be picked. This distance is a
  // multiple of every period up to 8.
  constexpr std::uint64_t kPeriods = 840;
  if (copies.empty() && block.size > kPeriods) {
    const Match periodic = match_at(block.start + kPeriods, kPeriods, block.start + kPeriods, block.end());
    if (periodic.length() >= kShortestNear) take(periodic);
  }

  SeedStream seeds(kByteSampler, index_, block);
  // Seeds before this lie in a repeat that was left to zstd.
  TextPosition settled;
  const auto next_seed = [&] {
    seeds.skip_to(covered() - block.start);
    return seeds.next(block.size);
  };
  while (const auto* seed = next_seed()) {
    const TextPosition at = block.start + seed->at;
    const KmerIndex::KmerSites earlier = index_.find_and_add(seed->hash, {at, false});
    if (earlier.count == 0 || at < settled) continue;
    Match near;
    Match far;
    const auto try_distance = [&](std::uint64_t distance) {
      const Match match = match_at(at, distance, covered(), block.end());
      Match& best = distance < kNear ? near : far;
      if (match.length() > best.length()) best = match;
    };
    if (last_distance_ != 0) try_distance(last_distance_);
    for (const KmerIndex::KmerSite& occurrence : earlier) {
      if (occurrence.position < at && at - occurrence.position != last_distance_) {
        try_distance(at - occurrence.position);
      }
    }
    if (far.length() >= kShortestFar + near.length()) {
      take(far);
    } else if (near.length() >= kShortestNear) {
      take(near);
    } else if (near.length() != 0) {
      settled = {static_cast<std::uint64_t>(near.end)};
    }
  }
}

}  // namespace slpack::parse
