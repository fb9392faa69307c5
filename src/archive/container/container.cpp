#include "archive/container/container.hpp"

#include <algorithm>

namespace slpack::archive {

std::shared_ptr<const DecodedPage> SharedPages::find(FileOffset offset) {
  const std::lock_guard lock(mutex_);
  const auto found = pages_.find(offset.value);
  return found != pages_.end() ? found->second.lock() : nullptr;
}

void SharedPages::add(FileOffset offset, const std::shared_ptr<const DecodedPage>& page) {
  const std::lock_guard lock(mutex_);
  pages_[offset.value] = page;
}

void SharedPages::remove(FileOffset offset) {
  const std::lock_guard lock(mutex_);
  pages_.erase(offset.value);
}

Container::Container(storage::File& file, std::string name) : file_(file), name_(std::move(name)) {
  guard([this] {
    find_end();
    read_trailer();
  });
}

void Container::find_end() {
  // An append sets the committed size before it adds anything. So if the header says "the end of the file",
  // and the size is the same before and after reading it, that size is the end of a whole archive. Reading
  // the header twice also rules out a read that a rewrite has torn.
  std::uint64_t file_size = 0;
  ByteVector header;
  constexpr int kTries = 8;
  for (int i = 0; i < kTries; ++i) {
    const std::uint64_t size = file_.size().value_or(0);
    ByteVector again(std::min<std::uint64_t>(size, kHeaderSize));
    file_.read_at(FileOffset{0}, again);
    const bool is_steady = again == header && size == file_size;
    header = std::move(again);
    file_size = size;
    if (is_steady) break;
  }
  const auto [version, committed_size] = decode_header(header, name_);
  version_ = version;
  end_ = {committed_size != 0 ? committed_size : file_size};
  require(end_.value <= file_.size().value_or(0) && end_.value >= kHeaderSize + kFooterSize,
          "it is truncated");
}

void Container::read_trailer() {
  ByteVector buffer(kFooterSize);
  file_.read_at(end_ - kFooterSize, buffer);
  const std::uint64_t size = decode_footer(buffer);
  require(size > kChecksumSize && size <= std::min(kMaxPageSize, end_.value - kHeaderSize - kFooterSize),
          "the trailer has an impossible size");
  const PageRef page{.offset = end_ - kFooterSize - size, .size = static_cast<std::uint32_t>(size)};
  trailer_ = decode_trailer(read(page, buffer), page.offset);
}

Bytes Container::read(const PageRef& page, ByteVector& buffer) const {
  if (buffer.size() < page.size) buffer.resize(page.size);
  const MutableBytes bytes = MutableBytes(buffer).first(page.size);
  file_.read_at(page.offset, bytes);
  const Bytes body = bytes.first(page.size - kChecksumSize);
  if (ByteReader(bytes.last(kChecksumSize)).fixed(kChecksumSize) != page_checksum(body, page.offset)) {
    throw Malformed("the page at byte " + std::to_string(page.offset.value) + " fails its checksum");
  }
  return body;
}

}  // namespace slpack::archive
