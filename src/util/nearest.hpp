#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "util/ascii.hpp"

namespace slpack {

/// The Levenshtein distance, or `bound + 1` if it is greater than `bound`.
inline std::size_t edit_distance(std::string_view from, std::string_view to, std::size_t bound) {
  if (std::max(from.size(), to.size()) - std::min(from.size(), to.size()) > bound) return bound + 1;
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t corner = row[0]++;
    for (std::size_t at = 1; at < row.size(); ++at) {
      const std::size_t substituted = corner + (letter == to[at - 1] ? 0 : 1);
      corner = std::exchange(row[at], std::min({substituted, row[at] + 1, row[at - 1] + 1}));
    }
    if (*std::min_element(row.begin(), row.end()) > bound) return bound + 1;
  }
  return std::min(row.back(), bound + 1);
}

/// Finds what a mistyped word was meant to be. Candidates are offered one by one, so there may be millions.
/// ASCII case is ignored, and the first of equally near candidates wins.
class Nearest {
 public:
  /// Candidates more than `bound` edits away are passed over.
  Nearest(std::string_view word, std::size_t bound) : word_(ascii::lowered(word)), bound_(bound) {}

  void offer(std::string_view candidate) { offer(candidate, candidate); }

  /// Offers `candidate`, at the distance of another spelling of it.
  void offer(std::string_view candidate, std::string_view spelling) {
    const std::size_t distance = edit_distance(word_, ascii::lowered(spelling), bound_);
    if (distance > bound_ || (best_ && distance == bound_)) return;
    best_ = candidate;
    bound_ = distance;
  }

  [[nodiscard]] const std::optional<std::string>& best() const { return best_; }

  /// The end of a message: "; did you mean BEST?", or nothing.
  [[nodiscard]] std::string hint() const { return best_ ? "; did you mean " + *best_ + "?" : ""; }

 private:
  std::string word_;
  std::size_t bound_;
  std::optional<std::string> best_;
};

}  // namespace slpack
