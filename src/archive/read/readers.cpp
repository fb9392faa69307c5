#include "archive/read/readers.hpp"

#include <algorithm>

namespace slpack::archive {

Readers::Readers(const Container& container, storage::Workspace& workspace, const Plan& plan) {
  const std::uint64_t each = PageReader::kFixedMemory + plan.per_thread;
  const auto count = std::clamp<std::uint64_t>(plan.memory / 2 / each, 1, plan.threads);
  const std::uint64_t room = plan.memory - std::min(plan.memory, count * each);
  const std::uint64_t caches = plan.reads_all ? room / 4 : room / 4 * 3;
  share_ = PageReader::kFixedMemory + caches / count;
  while (cursors_.size() < count) cursors_.emplace_back(container, workspace, caches / count);
  for (const symbols::Alphabet alphabet : symbols::kAlphabets) {
    kept_.emplace_back(workspace, alphabet, std::max(room - caches, kMiB));
    for (Cursor& cursor : cursors_) cursor.text(alphabet).use(&kept_.back());
  }
}

void Readers::leave_one() {
  for (; cursors_.size() > 1; cursors_.pop_back()) cursors_.front().pages.raise_cache_limit(share_);
}

}  // namespace slpack::archive
