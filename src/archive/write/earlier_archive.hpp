#pragma once

#include "archive/read/archive_file.hpp"
#include "archive/read/readers.hpp"

namespace slpack::archive {

/// An archive that compression reads from, within a fixed part of its budget.
class EarlierArchive {
 public:
  /// The container must outlive it.
  EarlierArchive(Operation& operation, const Container& container, unsigned threads);

  [[nodiscard]] const Container& container() const { return container_; }
  [[nodiscard]] Readers& readers() { return readers_; }

 private:
  const Container& container_;
  storage::Reservation share_;
  storage::MemoryBudget budget_;
  storage::Workspace workspace_;
  Readers readers_;
  storage::Reservation outlines_;
};

}  // namespace slpack::archive
