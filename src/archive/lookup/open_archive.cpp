#include "archive/lookup/open_archive.hpp"

#include "archive/container/totals.hpp"
#include "archive/lookup/name_lookup.hpp"
#include "util/nesting.hpp"

namespace slpack::archive {
namespace {

thread_local unsigned held_by_this_thread = 0;

/// Not if this thread, or work that waits for it, may have cursors on loan: it may be waiting for itself. Nor
/// if it has the archive's turn, for which a thread with cursors may be waiting.
bool may_wait() { return held_by_this_thread == 0 && Nesting::innermost() == nullptr; }

}  // namespace

OpenArchive::Lease::~Lease() {
  if (!cursor_) return;
  --held_by_this_thread;
  const std::lock_guard lock(owner_->mutex_);
  --owner_->on_loan_;
  owner_->idle_.push_back(std::move(cursor_));
  owner_->returned_.notify_one();
}

OpenArchive::OpenArchive(storage::File& file, const std::string& name, storage::Workspace& workspace,
                         unsigned threads)
    : container_(file, name),
      workspace_(workspace),
      threads_(threads),
      names_(std::make_unique<NameLookup>(container_, workspace)) {
  container_.guard([this] { check_totals(container_.trailer(), container_.version()); });
}

OpenArchive::~OpenArchive() = default;

OpenArchive::Lease OpenArchive::borrow() {
  std::unique_lock lock(mutex_);
  returned_.wait(lock, [this] { return has_spare() || on_loan_ == 0 || !may_wait(); });
  return lend();
}

std::optional<OpenArchive::Lease> OpenArchive::borrow_spare() {
  const std::lock_guard lock(mutex_);
  return has_spare() ? std::optional(lend()) : std::nullopt;
}

bool OpenArchive::has_spare() const {
  // A new cursor leaves as much again for the buffers of the work it is borrowed for.
  return !idle_.empty() || workspace_.budget.available() >= (on_loan_ + 2) * PageReader::kMemory;
}

OpenArchive::Lease OpenArchive::lend() {
  if (idle_.empty()) {
    idle_.reserve(on_loan_ + 1);
    idle_.push_back(std::make_unique<Cursor>(container_, workspace_));
  }
  Lease lease(*this, std::move(idle_.back()));
  idle_.pop_back();
  ++on_loan_;
  ++held_by_this_thread;
  return lease;
}

void OpenArchive::drop_idle() {
  const std::lock_guard lock(mutex_);
  idle_.clear();
}

}  // namespace slpack::archive
