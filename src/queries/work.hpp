#pragma once

#include "grammar/slp/slp.hpp"
#include "slpack/query.hpp"

namespace slpack::queries {

__extension__ using Wide = unsigned __int128;

/// A text of balanced pairs, whose rules all lie from `first` to `root`. Algorithms may recurse on its
/// height.
struct BalancedText {
  slp::Symbol first;
  slp::Symbol root;

  [[nodiscard]] std::uint64_t rules() const {
    return root == slp::kEmpty || slp::is_letter(root) ? 0 : root + 1 - first;
  }
};

/// Reading this many letters takes about as long as a step through a grammar.
inline constexpr std::uint64_t kLettersInStep = 10;

/// Counts a query's steps, reports them, and stops it at its limit.
class Work {
 public:
  explicit Work(const QueryOptions& options) : options_(options) {}

  /// Says, before it starts, if that many steps would take an hour or more.
  void expect(double steps);
  /// From now on, passing the limit is an Error that names `query`.
  void limit(const char* query) { limited_query_ = query; }

  void add(std::uint64_t steps = 1) {
    if ((done_ += steps) >= next_check_) [[unlikely]] {
      check();
    }
  }

 private:
  void check();

  const QueryOptions& options_;
  const char* limited_query_ = nullptr;
  std::uint64_t expected_ = 0;
  std::uint64_t done_ = 0;
  std::uint64_t next_check_ = 0;
};

}  // namespace slpack::queries
