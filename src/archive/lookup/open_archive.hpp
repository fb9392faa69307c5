#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "archive/container/container.hpp"
#include "archive/read/cursor.hpp"
#include "storage/workspace.hpp"

namespace slpack::archive {

class NameLookup;

/// An archive and the cursors on it, which threads borrow. Safe to share between threads.
class OpenArchive {
 public:
  /// A cursor on loan.
  class Lease {
   public:
    Lease(OpenArchive& owner, std::unique_ptr<Cursor> cursor) : owner_(&owner), cursor_(std::move(cursor)) {}
    Lease(Lease&&) = default;
    Lease& operator=(Lease&&) = delete;
    ~Lease();

    Cursor& operator*() const { return *cursor_; }
    Cursor* operator->() const { return cursor_.get(); }

   private:
    OpenArchive* owner_;
    std::unique_ptr<Cursor> cursor_;
  };

  /// The file and the workspace must outlive it.
  OpenArchive(storage::File& file, const std::string& name, storage::Workspace& workspace, unsigned threads);
  ~OpenArchive();

  [[nodiscard]] const Container& container() const { return container_; }
  [[nodiscard]] const std::string& name() const { return container_.name(); }
  [[nodiscard]] storage::Workspace& workspace() const { return workspace_; }
  [[nodiscard]] unsigned threads() const { return threads_; }
  [[nodiscard]] NameLookup& names() const { return *names_; }

  /// Waits for another thread's cursor if the budget has no room for a new one.
  Lease borrow();
  /// Nothing in that case.
  std::optional<Lease> borrow_spare();
  /// Drops the cursors that are not on loan, to give their memory to a large job.
  void drop_idle();

 private:
  // These two need the mutex held.
  [[nodiscard]] bool has_spare() const;
  Lease lend();

  Container container_;
  storage::Workspace& workspace_;
  const unsigned threads_;
  const std::unique_ptr<NameLookup> names_;
  std::mutex mutex_;
  std::condition_variable returned_;
  std::vector<std::unique_ptr<Cursor>> idle_;
  std::size_t on_loan_ = 0;
};

}  // namespace slpack::archive
