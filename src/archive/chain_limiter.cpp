#include "archive/chain_limiter.hpp"

#include <algorithm>
#include <bit>

namespace slpack::archive {
namespace {

/// A piece of a split copy that is shorter than this costs less as literals.
constexpr std::uint64_t kShortestPiece = 16;

/// The copy that takes `outer`'s target straight from the source of `inner`, whose target is outer's source.
Copy compose(const Copy& outer, const Copy& inner) {
  return Copy::from(inner.source(), outer.reversed() != inner.reversed(), outer.target, outer.length);
}

}  // namespace

ChainLimiter::ChainLimiter(storage::Workspace& workspace, const storage::CacheOptions& depths,
                           const storage::CacheOptions& log)
    : cells_(workspace, depths), log_(workspace, log) {}

unsigned ChainLimiter::limit_for(std::uint64_t length) {
  return 12 + 3 * static_cast<unsigned>(std::bit_width(length));
}

void ChainLimiter::add(const Copy& copy, bool may_drop, const std::function<void(const Copy&)>& emit) {
  const unsigned depth = depth_of(copy.source(), copy.length) + 1;
  if (depth <= limit_for(copy.length)) {
    record(copy, depth);
    emit(copy);
  } else if (!may_drop || copy.length >= kShortestPiece) {
    split(copy, may_drop, emit);
  }
}

void ChainLimiter::split(const Copy& copy, bool may_drop, const std::function<void(const Copy&)>& emit) {
  const auto from_literals = [&](TextPosition begin, TextPosition stop) {
    if (begin >= stop || (may_drop && stop - begin < kShortestPiece)) return;
    const Copy piece = copy.slice_by_source(begin, stop);
    record(piece, 1);
    emit(piece);
  };
  const auto from_copy = [&](const Copy& inner) {
    const Copy piece = compose(copy.slice_by_source(inner.target, inner.end()), inner);
    if (!may_drop || piece.length >= kShortestPiece) add(piece, may_drop, emit);
  };

  // Pieces must come out in the order of their targets, so a reversed copy walks its source backwards.
  TextPosition begin = copy.source();
  TextPosition stop = begin + copy.length;
  const std::uint64_t first = first_logged_after(begin);
  std::uint64_t last = first_logged_after(stop - 1);
  if (last < log_.size() && log_.get(last).target < stop) ++last;
  for (std::uint64_t i = first; i < last; ++i) {
    const Copy whole = log_.get(copy.reversed() ? last - 1 - (i - first) : i);
    const Copy inner = whole.slice(std::max(whole.target, begin), std::min(whole.end(), stop));
    if (copy.reversed()) {
      from_literals(inner.end(), stop);
      stop = inner.target;
    } else {
      from_literals(begin, inner.target);
      begin = inner.end();
    }
    from_copy(inner);
  }
  from_literals(begin, stop);
}

std::uint64_t ChainLimiter::first_logged_after(TextPosition position) {
  std::uint64_t low = 0;
  for (std::uint64_t high = log_.size(); low < high;) {
    const std::uint64_t middle = low + (high - low) / 2;
    if (log_.view(middle).end() <= position) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

unsigned ChainLimiter::depth_of(TextPosition from, std::uint64_t count) {
  const std::uint64_t stop = std::min(((from.value + count - 1) >> kCellBits) + 1, cells_.size());
  std::uint8_t depth = 0;
  for (std::uint64_t cell = from.value >> kCellBits; cell < stop;) {
    const auto run = cells_.run_at(cell);
    for (const std::uint8_t bound : run.first(std::min<std::uint64_t>(run.size(), stop - cell))) {
      depth = std::max(depth, bound);
    }
    cell += run.size();
  }
  return depth;
}

void ChainLimiter::record(const Copy& copy, unsigned bound) {
  log_.push_back(copy);
  const auto cell_at = [this](std::uint64_t position) -> unsigned {
    return position >> kCellBits < cells_.size() ? cells_.get(position >> kCellBits) : 0;
  };
  while (cells_.size() < copy.target.value >> kCellBits) cells_.push_back(0);
  for (TextPosition at = copy.target; at < copy.end();) {
    const std::uint64_t cell = at.value >> kCellBits;
    const Copy part = copy.slice(at, std::min(copy.end(), TextPosition{(cell + 1) << kCellBits}));
    const std::uint64_t source = part.source().value;
    const unsigned below = std::max(cell_at(source), cell_at(source + part.length - 1));
    const auto depth = static_cast<std::uint8_t>(std::min(below + 1, bound));
    if (cell == cells_.size()) {
      cells_.push_back(depth);
    } else if (depth > cells_.get(cell)) {
      cells_.set(cell, depth);
    }
    depth_ = std::max<unsigned>(depth_, depth);
    at = part.end();
  }
}

}  // namespace slpack::archive
