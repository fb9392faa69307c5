#include "storage/write_behind.hpp"

#include <cstring>
#include <utility>

namespace slpack::storage {

WriteBehind::WriteBehind(Transfers& transfers, File& file, std::uint64_t page_size, std::uint64_t block_pages)
    : transfers_(transfers),
      file_(file),
      page_size_(page_size),
      block_pages_(block_pages),
      memory_(kBlocks * block_pages * page_size),
      filling_{.data = memory_.data()},
      leaving_{.data = memory_.data() + block_pages * page_size} {
  for (WriteBlock* block : {&filling_, &leaving_}) {
    block->pages.reserve(block_pages);
    block->writes.reserve(block_pages);
  }
}

WriteBehind::~WriteBehind() {
  for (const auto& write : leaving_.writes) write->wait();
}

bool WriteBehind::add(std::uint64_t page, const std::uint8_t* data) {
  if (filling_.pages.size() == block_pages_) {
    // Only one block is ever on its way, so two writes of one page cannot overtake each other.
    retire(leaving_);
    std::swap(filling_, leaving_);
    send(leaving_);
  }
  const auto [place, is_new] =
      filling_.places.try_emplace(page, filling_.data + filling_.pages.size() * page_size_);
  if (is_new) filling_.pages.push_back(page);
  std::memcpy(place->second, data, page_size_);
  return is_new;
}

const std::uint8_t* WriteBehind::find(std::uint64_t page) const {
  for (const WriteBlock* block : {&filling_, &leaving_}) {
    if (const auto found = block->places.find(page); found != block->places.end()) return found->second;
  }
  return nullptr;
}

void WriteBehind::send(WriteBlock& block) {
  const std::vector<std::uint64_t>& pages = block.pages;
  for (std::size_t begin = 0, end = 1; begin < pages.size(); begin = end++) {
    while (end < pages.size() && pages[end] == pages[end - 1] + 1) ++end;
    block.writes.push_back(transfers_.start(FileTransfer::Direction::kWrite, file_,
                                            FileOffset{pages[begin] * page_size_},
                                            {block.data + begin * page_size_, (end - begin) * page_size_}));
  }
}

void WriteBehind::retire(WriteBlock& block) {
  std::uint64_t written = 0;
  for (auto write = block.writes.rbegin(); write != block.writes.rend(); ++write) {
    (*write)->wait();
    if ((*write)->succeeded()) written += (*write)->bytes().size();
  }
  transfers_.check();
  if (written != block.pages.size() * page_size_) {
    // The caller has had the error, and goes on.
    for (const auto& [page, data] : block.places) {
      file_.write_at(FileOffset{page * page_size_}, {data, page_size_});
    }
  }
  block.pages.clear();
  block.places.clear();
  block.writes.clear();
}

}  // namespace slpack::storage
