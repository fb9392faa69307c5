#include "archive/read/readers.hpp"

#include <algorithm>

namespace slpack::archive {

Readers::Readers(const Container& container, storage::Workspace& workspace, const Plan& plan) {
  const auto count =
      std::clamp<std::uint64_t>(plan.memory / (PageReader::kMemory + plan.per_thread), 1, plan.threads);
  while (cursors_.size() < count) cursors_.emplace_back(container, workspace);
  for (const symbols::Alphabet alphabet : symbols::kAlphabets) {
    kept_.emplace_back(workspace, alphabet);
    for (Cursor& cursor : cursors_) cursor.text(alphabet).use(&kept_.back());
  }
}

}  // namespace slpack::archive
