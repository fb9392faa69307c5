#include "archive/repair/patched_file.hpp"

#include <algorithm>
#include <utility>

#include "slpack/error.hpp"
#include "util/serial.hpp"

namespace slpack::archive {

PatchedFile::PatchedFile(storage::File& original, storage::Workspace& workspace)
    : original_(original),
      original_size_(original.size().value_or(0)),
      workspace_(workspace),
      size_(original_size_),
      // A vector may double.
      memory_(workspace.budget, 2 * divide_up(size_, 8 * kBlockSize), "repairing"),
      is_patched_(divide_up(size_, kBlockSize)) {}

void PatchedFile::read_at(FileOffset at, MutableBytes into) {
  if (at.value > size_ || into.size() > size_ - at.value) throw Error(name(), "ends too early");
  while (!into.empty()) {
    const bool is_patched = is_patched_[at.value / kBlockSize];
    std::uint64_t end = at.value / kBlockSize + 1;
    while (end * kBlockSize < at.value + into.size() && is_patched_[end] == is_patched) ++end;
    const MutableBytes part = into.first(std::min(into.size(), end * kBlockSize - at.value));
    if (is_patched) {
      scratch_->read_at(at, part);
    } else {
      const std::uint64_t stored = std::min(part.size(), original_size_ - std::min(original_size_, at.value));
      if (stored != 0) original_.read_at(at, part.first(stored));
      std::ranges::fill(part.subspan(stored), 0);
    }
    at += part.size();
    into = into.subspan(part.size());
  }
}

std::size_t PatchedFile::read(MutableBytes into) {
  const std::size_t count = std::min(into.size(), size_ - std::min(size_, read_.value));
  read_at(std::exchange(read_, read_ + count), into.first(count));
  return count;
}

void PatchedFile::write_at(FileOffset at, Bytes bytes) {
  const std::uint64_t size = std::max(size_, at.value + bytes.size());
  truncate(divide_up(size, kBlockSize) * kBlockSize);
  ByteVector block(kBlockSize);
  while (!bytes.empty()) {
    const std::uint64_t skip = at.value % kBlockSize;
    const Bytes part = bytes.first(std::min(bytes.size(), kBlockSize - skip));
    read_at(at - skip, block);
    const MutableBytes old = MutableBytes(block).subspan(skip, part.size());
    if (!std::ranges::equal(part, old) || at.value + part.size() > original_size_) {
      std::ranges::copy(part, old.begin());
      patch(at.value / kBlockSize, block);
    }
    at += part.size();
    bytes = bytes.subspan(part.size());
  }
  truncate(size);
}

void PatchedFile::truncate(std::uint64_t size) {
  size_ = size;
  is_patched_.resize(std::max(is_patched_.size(), divide_up(size, kBlockSize)));
}

std::uint64_t PatchedFile::salvage(FileOffset at, MutableBytes into) {
  const auto is_read = [this](FileOffset from, MutableBytes part) {
    try {
      read_at(from, part);
    } catch (const Error&) {
      return false;
    }
    return true;
  };
  if (is_read(at, into)) return 0;
  std::uint64_t unreadable = 0;
  ByteVector block(kBlockSize);
  for (FileOffset from = at - at.value % kBlockSize; from < at + into.size(); from += kBlockSize) {
    if (is_read(from, MutableBytes(block).first(std::min(kBlockSize, size_ - from.value)))) continue;
    patch(from.value / kBlockSize, ByteVector(kBlockSize));
    ++unreadable;
  }
  read_at(at, into);
  return unreadable;
}

std::uint64_t PatchedFile::patches() const {
  return std::count(is_patched_.begin(),
                    is_patched_.begin() + static_cast<std::ptrdiff_t>(divide_up(size_, kBlockSize)), true);
}

void PatchedFile::patch(std::uint64_t block, Bytes bytes) {
  if (!scratch_) scratch_ = workspace_.create_scratch();
  scratch_->write_at({block * kBlockSize}, bytes);
  is_patched_[block] = true;
}

}  // namespace slpack::archive
