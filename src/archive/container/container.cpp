#include "archive/container/container.hpp"

#include <algorithm>

#include "archive/container/parity_block.hpp"

namespace slpack::archive {
namespace {

Bytes read_page(storage::File& file, const PageRef& page, ByteVector& buffer) {
  if (buffer.size() < page.size) buffer.resize(page.size);
  const MutableBytes bytes = MutableBytes(buffer).first(page.size);
  file.read_at(page.offset, bytes);
  const Bytes body = bytes.first(page.size - kChecksumSize);
  if (ByteReader(bytes.last(kChecksumSize)).fixed(kChecksumSize) != page_checksum(body, page.offset)) {
    throw Malformed("the page at byte " + std::to_string(page.offset.value) + " fails its checksum");
  }
  return body;
}

}  // namespace

Container::Container(storage::File& file, std::string name, std::optional<FileOffset> end)
    : file_(file), name_(std::move(name)) {
  guard([&] {
    find_end();
    end_ = end.value_or(end_);
    ending_ = read_ending(file_, end_);
    require(version_ > 1 || ending_.parity_percent == 0, "it has parity, which its format version lacks");
  });
}

bool Container::has_trailer(storage::File& file, FileOffset end) {
  try {
    read_ending(file, end);
  } catch (const Malformed&) {
    return false;
  }
  return true;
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

Container::Ending Container::read_ending(storage::File& file, FileOffset end) {
  Ending ending{.footer_end = end};
  ByteVector buffer(kFooterSize);
  file.read_at(end - kFooterSize, buffer);
  if (text_of(buffer).ends_with(ParityLabel::kEndMagic)) {
    const ParityLabel label = read_label_before(file, end);
    ending = {.footer_end = label.footer_end, .parity_percent = label.percent};
    require(ending.footer_end.value >= kHeaderSize + kFooterSize, "it is truncated");
    file.read_at(ending.footer_end - kFooterSize, buffer);
  }
  const std::uint64_t size = decode_footer(buffer);
  require(size > kChecksumSize &&
              size <= std::min(kMaxPageSize, ending.footer_end.value - kHeaderSize - kFooterSize),
          "the trailer has an impossible size");
  const PageRef page{.offset = ending.footer_end - kFooterSize - size,
                     .size = static_cast<std::uint32_t>(size)};
  ending.trailer = decode_trailer(read_page(file, page, buffer), page.offset);
  return ending;
}

storage::PageSet& Container::decoded_pages(storage::BufferPool& pool) const {
  std::call_once(has_decoded_pages_, [&] { decoded_pages_.emplace(pool, storage::PageSet::PageShape{}); });
  return *decoded_pages_;
}

Bytes Container::read(const PageRef& page, ByteVector& buffer) const {
  return read_page(file_, page, buffer);
}

}  // namespace slpack::archive
