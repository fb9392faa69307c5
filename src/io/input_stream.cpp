#include "io/input_stream.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "io/compression.hpp"

namespace slpack::io {
namespace {

class WholeFile final : public ByteSource {
 public:
  explicit WholeFile(std::unique_ptr<storage::File> file) : file_(std::move(file)) {}
  std::size_t read(MutableBytes into) override { return file_->read(into); }

 private:
  std::unique_ptr<storage::File> file_;
};

}  // namespace

/// Bytes whose start can be looked at and is then still read.
class InputStream::Peeked final : public ByteSource {
 public:
  explicit Peeked(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  /// Comes before any read, and never asks for less than the last time.
  Bytes peek(std::size_t count) {
    const std::size_t held = head_.size();
    head_.resize(count);
    head_.resize(held + source_->read(MutableBytes(head_).subspan(held)));
    return head_;
  }

  std::size_t read(MutableBytes into) override {
    const Bytes unread = Bytes(head_).subspan(std::min<std::uint64_t>(bytes_read_, head_.size()));
    std::size_t count = std::min(into.size(), unread.size());
    std::copy_n(unread.begin(), count, into.begin());
    if (count < into.size()) count += source_->read(into.subspan(count));
    bytes_read_ += count;
    return count;
  }

  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  std::unique_ptr<ByteSource> source_;
  std::vector<std::uint8_t> head_;
  std::uint64_t bytes_read_ = 0;
};

InputStream::InputStream(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory)
    : name_(file->name()) {
  start(std::make_unique<WholeFile>(std::move(file)), decoder_memory);
}

InputStream::InputStream(std::unique_ptr<ByteSource> source, std::string name,
                         storage::Reservation& decoder_memory)
    : name_(std::move(name)) {
  start(std::move(source), decoder_memory);
}

void InputStream::start(std::unique_ptr<ByteSource> source, storage::Reservation& decoder_memory) {
  // The rest of kBufferMemory is gzip's state, which is the same for every file.
  constexpr std::size_t kPackedBufferBytes = 32 * kKiB;
  file_ = std::make_unique<Peeked>(std::move(source));
  format_ = detect_compression(file_->peek(kHeadBytes), name_);
  if (auto decoder = make_decoder(format_, *file_, name_, decoder_memory, kPackedBufferBytes)) {
    decoder_ = std::make_unique<Peeked>(std::move(decoder));
  }
}

InputStream::InputStream(InputStream&&) noexcept = default;
InputStream& InputStream::operator=(InputStream&&) noexcept = default;
InputStream::~InputStream() = default;

Bytes InputStream::peek() { return (decoder_ ? decoder_ : file_)->peek(kPeekBytes); }

std::size_t InputStream::read(MutableBytes into) { return (decoder_ ? decoder_ : file_)->read(into); }

std::uint64_t InputStream::file_bytes_read() const { return file_->bytes_read(); }

}  // namespace slpack::io
