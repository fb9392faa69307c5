#include "archive/container/container_writer.hpp"

#include "slpack/error.hpp"

namespace slpack::archive {

ContainerWriter::ContainerWriter(storage::File& file)
    : file_(file), in_place_(false), buffer_(encode_header({})) {}

ContainerWriter::ContainerWriter(storage::File& file, Trailer trailer, FileOffset end, bool in_place)
    : file_(file), trailer_(std::move(trailer)), in_place_(in_place), flushed_(end) {}

void ContainerWriter::add(const PendingPage& pending) {
  if (pending.version > kFormatVersion) throw Error(file_.name(), "cannot take a page of a later format");
  TableRoot& root = trailer_[pending.table];
  std::vector<PageRef>& entries = root.entries;
  PageRef page = write_page(pending.body);
  page.before = root.totals();
  for (std::size_t i = 0; i < page.after.size(); ++i) {
    if (pending.extents[i] >= kMaxTotal - page.before[i])
      throw Error(file_.name(), "would hold 2^63 bytes or more");
    page.after[i] = page.before[i] + pending.extents[i];
  }

  for (;;) {
    root.bytes += page.size;
    entries.push_back(page);
    if (entries.size() < kDirectoryFanout) return;
    const auto children = std::span(entries).last(kDirectoryFanout);
    if (children.front().level != page.level) return;
    ByteVector body;
    encode_entries(children, pending.table, body);
    page = write_page(body);
    page.level = children.front().level + 1;
    page.before = children.front().before;
    page.after = children.back().after;
    entries.resize(entries.size() - kDirectoryFanout);
  }
}

std::uint64_t ContainerWriter::finish() {
  const PageRef page = write_page(encode_trailer(trailer_));
  put_bytes(buffer_, encode_footer(page.size));
  flush();
  return flushed_.value;
}

PageRef ContainerWriter::write_page(Bytes body) {
  constexpr std::size_t kFlushSize = 256 * kKiB;
  if (body.size() + kChecksumSize > kMaxPageSize)
    throw Error(file_.name(), "would have a page that is too large to read");
  if (buffer_.size() >= kFlushSize) flush();
  const FileOffset offset = flushed_ + buffer_.size();
  put_bytes(buffer_, body);
  put_fixed(buffer_, page_checksum(body, offset), kChecksumSize);
  return {.offset = offset, .size = static_cast<std::uint32_t>(body.size() + kChecksumSize)};
}

void ContainerWriter::flush() {
  if (in_place_) {
    file_.write_at(flushed_, buffer_);
  } else {
    file_.write(buffer_);
  }
  flushed_ += buffer_.size();
  buffer_.clear();
}

}  // namespace slpack::archive
