#include "storage/early_pages.hpp"

#include <algorithm>
#include <span>

namespace slpack::storage {

EarlyPages::EarlyPages(Transfers& transfers, File& file, std::uint64_t page_size, std::uint64_t slots)
    : transfers_(transfers), file_(file), page_size_(page_size), memory_(slots * page_size), slots_(slots) {
  for (std::uint64_t i = 0; i < slots; ++i) slots_[i].data = memory_.data() + i * page_size;
}

EarlyPages::~EarlyPages() {
  for (const EarlyPage& slot : slots_) {
    if (slot.read) slot.read->wait();
  }
}

std::shared_ptr<FileTransfer> EarlyPages::start(std::uint64_t first, std::uint64_t count) {
  const std::uint64_t begin = next_ + count <= slots_.size() ? next_ : 0;
  const std::span<EarlyPage> taken = std::span(slots_).subspan(begin, count);
  if (std::ranges::any_of(taken, [](const EarlyPage& slot) { return slot.read && !slot.read->is_over(); })) {
    return nullptr;
  }
  auto read = transfers_.start(FileTransfer::Direction::kRead, file_, FileOffset{first * page_size_},
                               {taken.front().data, count * page_size_});
  for (EarlyPage& slot : taken) {
    if (find(slot.page) == &slot) forget(slot.page);
    slot.page = first++;
    slot.read = read;
  }
  for (const EarlyPage& slot : taken) slot_of_[slot.page] = &slot;
  next_ = begin + count;
  return read;
}

}  // namespace slpack::storage
