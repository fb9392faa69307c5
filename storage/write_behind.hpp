#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "storage/lazy_memory.hpp"
#include "storage/transfers.hpp"

namespace slpack::storage {

/// Pages on their way to a file. They gather in one block while the block before is being written, and
/// consecutive pages go as one request. A page is held until it is known to be in the file, so a call that
/// throws loses none. For one thread.
class WriteBehind {
 public:
  static constexpr std::uint64_t kBlocks = 2;

  WriteBehind(Transfers& transfers, File& file, std::uint64_t page_size, std::uint64_t block_pages);
  ~WriteBehind();

  /// Takes a copy of the page. It waits only if the file is a whole block behind. Returns false if the copy
  /// replaced one that had not left yet.
  bool add(std::uint64_t page, const std::uint8_t* data);
  /// The latest copy of a page that the file may not have yet, or null.
  [[nodiscard]] const std::uint8_t* find(std::uint64_t page) const;

 private:
  struct WriteBlock {
    std::uint8_t* data = nullptr;
    /// The page in each place, and the place of each page. No page is there twice.
    std::vector<std::uint64_t> pages;
    std::unordered_map<std::uint64_t, std::uint8_t*> places;
    std::vector<std::shared_ptr<FileTransfer>> writes;
  };

  void send(WriteBlock& block);
  void retire(WriteBlock& block);

  Transfers& transfers_;
  File& file_;
  const std::uint64_t page_size_;
  const std::uint64_t block_pages_;
  LazyMemory memory_;
  WriteBlock filling_;
  WriteBlock leaving_;
};

}  // namespace slpack::storage
