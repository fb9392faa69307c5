#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace slpack {

/// Gathers the names that one message is about, so that a thousand samples give one line.
class NameTally {
 public:
  void add(std::string_view name) {
    if (++count_ <= kMostShown) shown_.append(count_ == 1 ? "" : ", ").append(name);
  }
  /// Whether more names would only be counted, as `add_unshown` counts them.
  [[nodiscard]] bool is_full() const { return count_ >= kMostShown; }
  void add_unshown(std::uint64_t count) { count_ += count; }

  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// "a", "a, b", or "a, b, c and 7 more".
  [[nodiscard]] std::string names() const {
    return count_ <= kMostShown ? shown_ : shown_ + " and " + std::to_string(count_ - kMostShown) + " more";
  }

 private:
  static constexpr std::uint64_t kMostShown = 3;

  std::uint64_t count_ = 0;
  std::string shown_;
};

}  // namespace slpack
