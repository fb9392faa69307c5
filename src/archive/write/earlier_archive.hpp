#pragma once

#include "archive/read/archive_file.hpp"
#include "archive/read/readers.hpp"

namespace slpack::api {

/// An archive that compression reads from, within a fixed part of its budget.
class StoredText {
 public:
  /// What compression sets aside for each such archive.
  static std::uint64_t share_of(std::uint64_t memory) { return std::max(memory / 6, 9 * kMiB); }

  /// The container must outlive it.
  StoredText(Context& context, const archive::Container& container, unsigned threads);

  [[nodiscard]] const archive::Container& container() const { return container_; }
  [[nodiscard]] query::Readers& readers() { return readers_; }

 private:
  const archive::Container& container_;
  storage::Reservation share_;
  storage::MemoryBudget budget_;
  storage::Workspace workspace_;
  query::Readers readers_;
  storage::Reservation outlines_;
};

}  // namespace slpack::api
