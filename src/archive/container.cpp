#include "archive/container.hpp"

#include <algorithm>

#include "slpack/error.hpp"

namespace slpack::archive {

Container::Container(storage::File& file, std::string name) : file_(file), name_(std::move(name)) {
  try {
    find_end();
    read_trailer();
  } catch (const Malformed& fault) {
    throw DamagedArchive(name_, fault.what());
  }
}

void Container::find_end() {
  // The size comes first. An append sets the committed size before it adds anything, so if the header still
  // says "the end of the file" afterwards, this size is that of a whole archive.
  const std::uint64_t file_size = file_.size().value_or(0);
  ByteVector header(std::min<std::uint64_t>(file_size, kHeaderSize));
  file_.read_at(FileOffset{0}, header);
  // A read may tear when an append rewrites the header at the same moment.
  for (ByteVector earlier; earlier != header;) {
    earlier = header;
    file_.read_at(FileOffset{0}, header);
  }
  const std::uint64_t committed_size = decode_header(header, name_);
  end_ = {committed_size != 0 ? committed_size : file_size};
  require(end_.value <= file_.size().value_or(0) && end_.value >= kHeaderSize + kFooterSize,
          "it is truncated");
}

void Container::read_trailer() {
  ByteVector buffer(kFooterSize);
  file_.read_at(end_ - kFooterSize, buffer);
  trailer_size_ = decode_footer(buffer);
  require(trailer_size_ > kChecksumSize &&
              trailer_size_ <= std::min(kMaxPageSize, end_.value - kHeaderSize - kFooterSize),
          "the trailer has an impossible size");
  const PageRef page{.offset = end_ - kFooterSize - trailer_size_,
                     .size = static_cast<std::uint32_t>(trailer_size_)};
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
