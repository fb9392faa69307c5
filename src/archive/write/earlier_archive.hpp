#pragma once

#include <deque>
#include <mutex>

#include "archive/read/readers.hpp"
#include "runtime/operation.hpp"

namespace slpack::archive {

/// An archive that compression reads from.
class EarlierArchive {
 public:
  /// What the index leaves for each. Its readers take part of that, and the pool has the rest for its pages.
  static constexpr std::uint64_t memory(std::uint64_t budget) { return std::max(budget / 6, 9 * kMiB); }

  /// The container must outlive it.
  EarlierArchive(Operation& operation, const Container& container, unsigned threads);

  [[nodiscard]] const Container& container() const { return container_; }
  [[nodiscard]] Readers& readers() { return readers_; }
  /// Says that no more outlines will be read.
  void end_outlines() { outlines_.touch_only(0); }
  /// As TextReader::read_into, by whichever reader is free. Any threads may call it at once.
  void read_into(symbols::Alphabet alphabet, TextPosition from, std::uint64_t count, bool reversed,
                 std::uint8_t* packed, std::uint64_t at);
  /// Throws DamagedArchive if any page fails its checksum.
  void check_pages();

 private:
  const Container& container_;
  Readers readers_;
  std::deque<std::mutex> in_use_;
  storage::Reservation outlines_;
};

}  // namespace slpack::archive
