#pragma once

#include <deque>

#include "archive/read/cursor.hpp"
#include "storage/workspace.hpp"

namespace slpack::archive {

/// The cursors of the threads that go through much of an archive together, and the text that they keep for
/// each other.
class Readers {
 public:
  struct Plan {
    unsigned threads;
    /// The most for all the threads together, unless one needs more.
    std::uint64_t memory;
    /// What the caller draws for each thread, besides its cursor.
    std::uint64_t per_thread;
  };

  Readers(const Container& container, storage::Workspace& workspace, const Plan& plan);

  /// At least one, and fewer than the threads if memory is short.
  [[nodiscard]] unsigned size() const { return static_cast<unsigned>(cursors_.size()); }
  [[nodiscard]] Cursor& operator[](unsigned worker) { return cursors_[worker]; }

  [[nodiscard]] KeptText& kept(symbols::Alphabet alphabet) { return kept_[symbols::index_of(alphabet)]; }

 private:
  std::deque<KeptText> kept_;
  std::deque<Cursor> cursors_;
};

}  // namespace slpack::archive
