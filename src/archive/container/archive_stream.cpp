#include "archive/container/archive_stream.hpp"

#include <algorithm>
#include <utility>

namespace slpack::archive {

ArchiveStream::ArchiveStream(storage::File& file, storage::MemoryBudget& budget, unsigned parity)
    : file_(file), buffer_(encode_header({})), memory_(budget) {
  start_parity(parity);
  if (parity_) parity_->add(ByteVector(kHeaderSize));
}

ArchiveStream::ArchiveStream(storage::File& file, storage::MemoryBudget& budget, unsigned parity,
                             const Container& earlier, Appender in_place)
    : file_(file), in_place_(std::move(in_place)), flushed_(earlier.end()), memory_(budget) {
  start_parity(parity != 0 ? parity : earlier.parity_percent());
  if (parity > earlier.parity_percent()) {
    unguarded_ = &earlier;
  } else {
    span_ = last_block_end_ = earlier.end();
  }
}

void ArchiveStream::start_parity(unsigned percent) {
  if (percent == 0) return;
  memory_.grow(ParityEncoder::memory(percent), "the parity");
  parity_.emplace(percent);
}

FileOffset ArchiveStream::make_room(std::uint64_t size) {
  guard_earlier_bytes(false);
  if (parity_ && size > parity_->room()) {
    write(ByteVector(parity_->padding()));
    write_block({});
    span_ = end();
  }
  return end();
}

void ArchiveStream::write(Bytes bytes) {
  if (parity_) parity_->add(bytes);
  put(bytes);
}

std::uint64_t ArchiveStream::finish() {
  if (unguarded_ != nullptr) {
    guard_earlier_bytes(true);
  } else if (parity_) {
    const FileOffset footer_end = end();
    write(ByteVector(parity_->padding()));
    write_block(footer_end);
  }
  flush();
  return flushed_.value;
}

void ArchiveStream::guard_earlier_bytes(bool is_last) {
  const Container* earlier = std::exchange(unguarded_, nullptr);
  if (earlier == nullptr || !parity_) return;
  const FileOffset stop = end();
  put(ByteVector((kShardSize - stop.value % kShardSize) % kShardSize));
  ByteVector part;
  for (FileOffset at; at < stop;) {
    part.assign(std::min({16 * kShardSize, parity_->room(), divide_up(stop - at, kShardSize) * kShardSize}),
                0);
    read_shards(earlier->file(), at, MutableBytes(part).first(std::min(part.size(), stop - at)));
    parity_->add(part);
    at += part.size();
    if (parity_->room() != 0 && at < stop) continue;
    write_block(is_last && at >= stop ? earlier->footer_end() : FileOffset{});
    span_ = at;
  }
  span_ = end();
}

void ArchiveStream::write_block(FileOffset footer_end) {
  if (!parity_) return;
  last_block_end_ = parity_->finish({.offset = end(),
                                     .span = span_,
                                     .previous = last_block_end_,
                                     .footer_end = footer_end,
                                     .is_appended = in_place_ != nullptr},
                                    [this](Bytes part) { put(part); });
}

void ArchiveStream::put(Bytes bytes) {
  constexpr std::size_t kFlushSize = 256 * kKiB;
  if (buffer_.size() >= kFlushSize) flush();
  put_bytes(buffer_, bytes);
}

void ArchiveStream::flush() {
  if (in_place_) {
    in_place_(flushed_, buffer_);
  } else {
    file_.write(buffer_);
  }
  flushed_ += buffer_.size();
  buffer_.clear();
}

}  // namespace slpack::archive
