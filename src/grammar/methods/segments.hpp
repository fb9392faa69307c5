#pragma once

#include <bit>

#include "grammar/lz77/lz77.hpp"
#include "grammar/trees/edge.hpp"
#include "storage/paged_array.hpp"

namespace slpack::methods {

/// Runs of neighbouring factors that have been joined into one tree, as disjoint sets. The first factor of a
/// segment stands for it.
class Segments {
 public:
  Segments(storage::Workspace& workspace, storage::PagedArray<lz77::Factor>& factors)
      : starts_(workspace), sampled_(workspace), links_(workspace) {
    std::uint64_t start = 0;
    for (std::uint64_t i = 0; i < factors.size(); start += factors.get(i++).length) starts_.push_back(start);
    starts_.push_back(start);
    sample_bits_ = std::bit_width(kFactorsInSample * (start / (factors.size() + 1)));
    for (std::uint64_t i = 0; i < factors.size(); ++i)
      sampled_.grow_to(((starts_.get(i + 1) - 1) >> sample_bits_) + 1, i);
    sampled_.push_back(factors.size());
    links_.grow_to(factors.size(), {kUnbuilt, 0, {}});
  }

  [[nodiscard]] std::uint64_t start(std::uint64_t factor) { return starts_.get(factor); }
  [[nodiscard]] std::uint64_t factor_at(std::uint64_t position) {
    std::uint64_t factor = sampled_.get(position >> sample_bits_);
    for (std::uint64_t count = sampled_.get((position >> sample_bits_) + 1) + 1 - factor; count > 1;
         count -= count / 2)
      factor += starts_.get(factor + count / 2) <= position ? count / 2 : 0;
    return factor;
  }
  /// In this order, these spare `factor_at` its waits for memory. The second returns a factor near the
  /// answer.
  void prefetch_sample(std::uint64_t position) const { sampled_.will_read(position >> sample_bits_); }
  std::uint64_t prefetch_starts(std::uint64_t position) {
    const std::uint64_t near = sampled_.get(position >> sample_bits_);
    starts_.will_read(near);
    return near;
  }
  void prefetch_link(std::uint64_t factor) const { links_.will_read(factor); }

  [[nodiscard]] bool is_built(std::uint64_t factor) {
    return factor < links_.size() && links_.view(factor).first != kUnbuilt;
  }

  [[nodiscard]] std::uint64_t segment_of(std::uint64_t factor) {
    for (std::uint64_t first = links_.view(factor).first; first != factor;
         first = links_.view(factor).first) {
      const std::uint64_t further = links_.view(first).first;
      if (further != first) links_.edit(factor).first = further;
      factor = further;
    }
    return factor;
  }
  [[nodiscard]] grammar::Edge tree(std::uint64_t segment) { return links_.view(segment).tree; }
  /// The factor after a segment.
  [[nodiscard]] std::uint64_t end(std::uint64_t segment) { return links_.view(segment).end; }

  void set(std::uint64_t segment, std::uint64_t end, grammar::Edge tree) {
    links_.set(segment, {segment, end, tree});
  }
  void absorb(std::uint64_t segment, std::uint64_t into) { links_.edit(segment).first = into; }

 private:
  static constexpr std::uint64_t kUnbuilt = ~std::uint64_t{0};
  /// On average, between this many and twice as many.
  static constexpr std::uint64_t kFactorsInSample = 2;
  struct Link {
    std::uint64_t first;
    std::uint64_t end;
    /// Holds a reference.
    grammar::Edge tree;
  };

  /// The end of the text comes last.
  storage::PagedArray<std::uint64_t> starts_;
  /// The factor at every 2^sample_bits_ letters, where a search for one starts.
  storage::PagedArray<std::uint64_t> sampled_;
  std::uint64_t sample_bits_ = 0;
  storage::PagedArray<Link> links_;
};

}  // namespace slpack::methods
