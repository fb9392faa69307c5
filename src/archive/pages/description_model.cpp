#include "archive/pages/description_model.hpp"

namespace slpack::archive {
namespace {

constexpr unsigned kCounterBits = 20;
constexpr unsigned kFollowerBits = 18;
constexpr std::uint16_t kFreshCounter = 0x8000;
constexpr int kMostSightings = 15;
constexpr int kCertain = 4096;
/// Weights are in 65,536ths.
constexpr std::int32_t kFirstWeight = 16'000;
constexpr std::int32_t kMostWeight = 1 << 20;
constexpr unsigned kLearningShift = 16;
/// Log-odds are in 256ths of a bit.
constexpr int kMostOdds = 12 * 256 - 1;
/// A repeat is looked for by each of these many last bytes.
constexpr std::array<unsigned, 2> kRepeatKeys = {8, 5};
/// From this length on, a repeat's next byte is tried whole.
constexpr std::uint32_t kTrustedRepeat = 6;
constexpr std::uint32_t kLongestRepeat = 31;

/// 256 log2(value), straight between the powers of two.
constexpr int rough_log(unsigned value) {
  const int whole = static_cast<int>(std::bit_width(value)) - 1;
  return 256 * (whole - 1) + static_cast<int>(value << 8 >> whole);
}

constexpr auto kOddsOfChance = [] {
  std::array<std::int16_t, kCertain> odds{};
  for (unsigned chance = 0; chance < odds.size(); ++chance)
    odds[chance] =
        static_cast<std::int16_t>(rough_log(2 * chance + 1) - rough_log(2 * (kCertain - chance) - 1));
  return odds;
}();

/// In 65,536ths, for odds that are not negative.
constexpr auto kChanceOfOdds = [] {
  std::array<std::uint16_t, kMostOdds + 1> chances{};
  for (unsigned odds = 0; odds < chances.size(); ++odds) {
    const std::uint64_t ratio = std::uint64_t{256 + odds % 256} << (odds / 256);
    chances[odds] = static_cast<std::uint16_t>((ratio << 16) / (ratio + 256));
  }
  return chances;
}();

/// In 65,536ths, how far a counter moves after so many sightings.
constexpr auto kCounterSteps = [] {
  std::array<int, kMostSightings + 1> steps{};
  for (int seen = 0; seen <= kMostSightings; ++seen) steps[seen] = 0x20000 / (2 * seen + 3);
  return steps;
}();

std::uint32_t scrambled(std::uint64_t value) {
  constexpr std::uint64_t kMultiplier = 0x9E3779B97F4A7C15;
  return static_cast<std::uint32_t>(value * kMultiplier >> 32);
}

std::uint64_t last_bytes(std::uint64_t recent, unsigned count) {
  return recent & ~std::uint64_t{0} >> (64 - 8 * count);
}

}  // namespace

DescriptionModel::DescriptionModel(std::size_t expected_bytes)
    : followers_(std::size_t{1} << kFollowerBits),
      counters_(std::size_t{1} << kCounterBits, kFreshCounter),
      weights_(kLongestRepeat + kTrustedRepeat + 3) {
  seen_.reserve(expected_bytes);
  for (InputWeights& weights : weights_) {
    for (auto& input : weights) input.fill(kFirstWeight);
  }
}

void DescriptionModel::start_row(std::string_view name) {
  constexpr unsigned kNameEnd = 5;
  for (const std::uint8_t byte : bytes_of(name)) take(byte);
  name_end_ = last_bytes(recent_, kNameEnd);
}

void DescriptionModel::take(std::uint8_t byte) {
  const bool expected = match_ != 0 && seen_[match_] == byte;
  matched_ = expected ? std::min(matched_ + 1, kLongestRepeat) : 0;
  match_ = expected ? match_ + 1 : 0;
  seen_.push_back(byte);
  recent_ = recent_ << 8 | byte;
  if ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') {
    word_ = scrambled(word_ + byte);
  } else if (word_ != 0) {
    last_word_ = std::exchange(word_, 0);
  }

  const auto end = static_cast<std::uint32_t>(seen_.size());
  for (const unsigned key : kRepeatKeys) {
    const std::uint32_t follower =
        std::exchange(followers_[scrambled(last_bytes(recent_, key)) >> (32 - kFollowerBits)], end);
    // The two keys may share a slot, and nothing follows the end yet.
    if (matched_ >= key || follower == end) continue;
    std::uint32_t length = 0;
    while (length < std::min(follower, kLongestRepeat) &&
           seen_[follower - 1 - length] == seen_[end - 1 - length])
      ++length;
    if (length > matched_) {
      match_ = follower;
      matched_ = length;
    }
  }
}

template <typename Coder>
bool DescriptionModel::code_bit(Coder& coder, std::uint32_t node, InputWeights& weights, bool bit) {
  std::array<std::uint16_t*, kInputs> counters{};
  std::array<std::int32_t*, kInputs> used{};
  std::array<int, kInputs> odds{};
  std::int64_t sum = 0;
  for (std::size_t i = 0; i < kInputs; ++i) {
    counters[i] = &counters_[(contexts_[i] >> (32 - kCounterBits)) ^ node];
    odds[i] = kOddsOfChance[*counters[i] >> 4];
    used[i] = &weights[i][std::bit_width(*counters[i] % 16U / 2)];
    sum += std::int64_t{*used[i]} * odds[i];
  }
  const auto mixed = static_cast<int>(std::clamp<std::int64_t>(sum >> 16, -kMostOdds, kMostOdds));
  const int chance = mixed >= 0 ? kChanceOfOdds[mixed] : 0x10000 - kChanceOfOdds[-mixed];
  bit = coder.code_at(static_cast<std::uint32_t>(chance), bit);

  const int error = (bit ? 0x10000 : 0) - chance;
  for (std::size_t i = 0; i < kInputs; ++i) {
    const int change = (error * odds[i] + (1 << (kLearningShift - 1))) >> kLearningShift;
    *used[i] = std::clamp(*used[i] + change, -kMostWeight, kMostWeight);
    const int seen = *counters[i] % 16;
    const int old = *counters[i] >> 4;
    const int moved = old + (((bit ? kCertain - 1 : 0) - old) * kCounterSteps[seen] >> 16);
    *counters[i] = static_cast<std::uint16_t>(moved << 4 | std::min(seen + 1, kMostSightings));
  }
  return bit;
}

template <typename Coder>
std::uint8_t DescriptionModel::code(Coder& coder, std::uint8_t byte) {
  const unsigned expected = match_ != 0 ? seen_[match_] : 0;
  const bool trusted = matched_ >= kTrustedRepeat;
  const std::array<std::uint64_t, kInputs> keys = {last_bytes(recent_, 1),
                                                   last_bytes(recent_, 2),
                                                   last_bytes(recent_, 3),
                                                   last_bytes(recent_, 5),
                                                   (last_word_ << 8) + word_ + last_bytes(recent_, 1),
                                                   (name_end_ << 16) + last_bytes(recent_, 2),
                                                   matched_ << 8 | expected};
  const auto enter = [&](unsigned stage) {
    for (std::size_t i = 0; i < kInputs; ++i)
      contexts_[i] = scrambled(scrambled(keys[i]) + (std::uint64_t{stage} * kInputs + i));
  };

  if (trusted) {
    enter(256 + expected);
    if (code_bit(coder, 0, weights_[matched_], byte == expected)) {
      take(static_cast<std::uint8_t>(expected));
      return static_cast<std::uint8_t>(expected);
    }
  }
  // A half's counters share a cache line.
  unsigned top = 1;
  for (unsigned half = 0; half < 2; ++half) {
    enter(top);
    for (unsigned node = 1; node < 16;) {
      const auto below = static_cast<unsigned>(8 - std::bit_width(top));
      const bool agrees = (256 + expected) >> (below + 1) == top;
      InputWeights& weights =
          weights_[kLongestRepeat + 1 + (agrees ? 1 + std::min(matched_, kTrustedRepeat) : 0)];
      const unsigned bit = code_bit(coder, node, weights, (byte >> below & 1) != 0) ? 1 : 0;
      node = 2 * node + bit;
      top = 2 * top + bit;
    }
  }
  take(static_cast<std::uint8_t>(top));
  return static_cast<std::uint8_t>(top);
}

template std::uint8_t DescriptionModel::code(RangeEncoder&, std::uint8_t);
template std::uint8_t DescriptionModel::code(RangeDecoder&, std::uint8_t);

}  // namespace slpack::archive
