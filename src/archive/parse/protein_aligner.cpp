#include "archive/parse/protein_aligner.hpp"

#include <algorithm>
#include <cstring>

namespace slpack::parse {
namespace {

// All in residues.

/// A diagonal is given up when this many go by without a match.
constexpr std::int64_t kPatience = 24;
constexpr std::int64_t kLongestIndel = 12;
/// What must be equal after an indel. Fewer would often be so by chance.
constexpr std::int64_t kAnchor = 4;
/// An alignment with fewer equal residues is most likely chance, and is not followed through indels.
constexpr std::int64_t kCredible = 11;
/// An alignment that lags by this many is given up, since a closer relative is at hand.
constexpr std::int64_t kMostLag = 4;
/// The text is read this far on either side of a place that is needed.
constexpr std::int64_t kLoadedAround = 128;

static_assert(kPatience + 2 * kLongestIndel + kAnchor <= kLoadedAround);

std::uint32_t anchor_at(const std::uint8_t* residues) {
  std::uint32_t anchor = 0;
  static_assert(sizeof anchor == kAnchor);
  std::memcpy(&anchor, residues, sizeof anchor);
  return anchor;
}

}  // namespace

ProteinAligner::ProteinAligner(grammar::History& history) : history_(history), loaded_(2 * kLoadedAround) {}

void ProteinAligner::start(const symbols::Block& block, std::int64_t begin, std::int64_t end) {
  block_ = block;
  begin_ = begin;
  end_ = end;
  matches_.clear();
  matches_.reserve(kMostMatches);
  followed_.clear();
  is_matched_.assign(end - begin, 0);
  alignments_ = 0;
}

void ProteinAligner::load(std::int64_t around) {
  const auto start = static_cast<std::int64_t>(block_.start.value);
  loaded_begin_ = std::max<std::int64_t>(around - kLoadedAround, 0);
  loaded_end_ = std::min(around + kLoadedAround, static_cast<std::int64_t>(block_.end().value));
  const std::int64_t border = std::clamp(start, loaded_begin_, loaded_end_);
  if (loaded_begin_ < border) {
    history_.read({static_cast<std::uint64_t>(loaded_begin_)}, border - loaded_begin_, false, loaded_.data(),
                  0);
  }
  if (border < loaded_end_) {
    std::copy_n(block_.packed + (border - start), loaded_end_ - border,
                loaded_.data() + (border - loaded_begin_));
  }
}

inline const std::uint8_t* ProteinAligner::source(std::int64_t from, std::int64_t count) {
  if (from < loaded_begin_ || from + count > loaded_end_) [[unlikely]]
    load(from);
  return loaded_.data() + (from - loaded_begin_);
}

inline bool ProteinAligner::agrees(std::int64_t at, Diagonal diagonal) {
  return at >= begin_ && at < end_ && at + diagonal >= 0 &&
         block_.packed[at - block_.start.value] == *source(at + diagonal, 1);
}

bool ProteinAligner::is_followed(std::int64_t at, Diagonal diagonal) const {
  return std::ranges::any_of(followed_, [&](const Match& range) {
    return range.diagonal == diagonal && range.begin <= at && at < range.end;
  });
}

std::size_t ProteinAligner::alignments_at(std::int64_t at) {
  std::erase_if(followed_, [&](const Match& range) { return range.end <= at; });
  return std::ranges::count_if(followed_, [&](const Match& range) { return range.begin <= at; });
}

void ProteinAligner::add(const Match& match) {
  matches_.push_back({match, alignments_});
  agreed_ += match.length();
  if (match.length() < kAnchor) return;
  const std::span<std::uint8_t> places = std::span(is_matched_).subspan(match.begin - begin_, match.length());
  lag_ -= std::min<std::int64_t>(lag_, std::ranges::count(places, 0));
  std::ranges::fill(places, 1);
}

template <int kStep>
std::int64_t ProteinAligner::follow(std::int64_t at, Diagonal diagonal) {
  const auto between = [&](std::int64_t first, std::int64_t stop) {
    return kStep > 0 ? Match{first, stop, diagonal} : Match{stop + 1, first + 1, diagonal};
  };
  std::int64_t reached = at;
  for (std::int64_t next = at; (next - reached) * kStep < kPatience && lag_ < kMostLag && !is_full();
       next += kStep) {
    const std::int64_t first = next;
    while (agrees(next, diagonal)) next += kStep;
    const Match match = between(first, next);
    if (match.length() >= kShortestMatch) {
      add(match);
      reached = next;
    }
    if (next < begin_ || next >= end_) break;
    lag_ += is_matched_[next - begin_];
  }
  if (reached != at) followed_.push_back(between(at, reached));
  return reached;
}

template <int kStep>
std::optional<Match> ProteinAligner::after_indel(std::int64_t at, Diagonal diagonal) {
  // Every diagonal that is tried must lead to earlier text.
  if (diagonal + kLongestIndel >= 0) return std::nullopt;
  for (std::int64_t skipped = 0; skipped < kPatience; ++skipped) {
    const std::int64_t next = at + skipped * kStep;
    const std::int64_t first = kStep > 0 ? next : next + 1 - kAnchor;
    if (first < begin_ || first + kAnchor > end_ || first + diagonal < kLongestIndel) break;
    const std::uint32_t anchor = anchor_at(block_.packed + (first - block_.start.value));
    const std::uint8_t* straight =
        source(first + diagonal - kLongestIndel, 2 * kLongestIndel + kAnchor) + kLongestIndel;
    for (std::int64_t size = 1; size <= kLongestIndel; ++size) {
      if (anchor_at(straight + size) == anchor) return Match{next, next, diagonal + size};
      if (anchor_at(straight - size) == anchor) return Match{next, next, diagonal - size};
    }
  }
  return std::nullopt;
}

template <int kStep>
void ProteinAligner::extend(std::int64_t at, Diagonal diagonal) {
  lag_ = 0;
  while (lag_ < kMostLag && !is_full()) {
    at = follow<kStep>(at, diagonal);
    const std::optional<Match> next = agreed_ >= kCredible ? after_indel<kStep>(at, diagonal) : std::nullopt;
    if (!next || is_followed(next->begin, next->diagonal)) return;
    at = next->begin;
    diagonal = next->diagonal;
  }
}

void ProteinAligner::align(std::int64_t at, Diagonal diagonal, std::int64_t least) {
  if (diagonal >= 0 || is_full() || is_followed(at, diagonal)) return;
  for (std::int64_t i = 0; i < least; ++i) {
    if (!agrees(at + i, diagonal)) return;
  }
  while (agrees(at - 1, diagonal)) --at;
  agreed_ = 0;
  const std::size_t earlier = matches_.size();
  extend<1>(at, diagonal);
  extend<-1>(at - 1, diagonal);
  if (matches_.size() != earlier) ++alignments_;
}

}  // namespace slpack::parse
