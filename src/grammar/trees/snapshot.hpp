#pragma once

#include <vector>

#include "grammar/trees/forest.hpp"
#include "grammar/trees/history_reader.hpp"

namespace slpack::grammar {

/// A history as it stood at one moment. All that it leads to is sealed, so any threads may read it while the
/// history grows.
class Snapshot final : public Roots {
 public:
  [[nodiscard]] std::uint64_t length() const override { return length_; }
  [[nodiscard]] PlacedTree root_at(std::uint64_t position) const override {
    const std::size_t index = index_holding(starts_, position);
    return {starts_[index], roots_[index]};
  }
  [[nodiscard]] const LiteralTail& literal_tail() const override { return tail_; }

 private:
  friend class History;

  std::uint64_t length_ = 0;
  std::vector<std::uint64_t> starts_;
  std::vector<Edge> roots_;
  LiteralTail tail_;
};

}  // namespace slpack::grammar
