#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "archive/container/container.hpp"
#include "archive/read/cursor.hpp"
#include "storage/workspace.hpp"
#include "util/nesting.hpp"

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

  /// The right to plan on all of the free budget, which one job has at a time. A job that is started from a
  /// visitor or a callback goes ahead without it, since the holder may be waiting for that to return.
  class BudgetTurn {
   public:
    explicit BudgetTurn(OpenArchive& owner);
    BudgetTurn(const BudgetTurn&) = delete;
    BudgetTurn& operator=(const BudgetTurn&) = delete;
    ~BudgetTurn();

   private:
    OpenArchive& owner_;
    bool is_held_;
    Nesting mark_{Nesting::Within::kTurn};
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
  /// Returns whether it got the turn.
  bool take_turn();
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
  std::condition_variable turn_ended_;
  bool turn_is_taken_ = false;
  /// Threads that wait for the turn with cursors on loan, which they cannot return meanwhile.
  std::size_t stalled_borrowers_ = 0;
};

}  // namespace slpack::archive
