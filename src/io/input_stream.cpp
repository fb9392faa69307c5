#include "io/input_stream.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "io/compression.hpp"
#include "io/decoder_heap.hpp"
#include "io/sample_names.hpp"
#include "slpack/error.hpp"
#include "util/checksum.hpp"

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
    if (checksum) checksum->add(into.first(count));
    return count;
  }

  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

  /// Of what has been read, if it is wanted.
  std::optional<RunningChecksum> checksum;

 private:
  std::unique_ptr<ByteSource> source_;
  std::vector<std::uint8_t> head_;
  std::uint64_t bytes_read_ = 0;
};

InputStream::InputStream(std::unique_ptr<storage::File> file, storage::Reservation& decoder_memory)
    : name_(file->name()), seekable_(file->size() ? file.get() : nullptr) {
  start(std::make_unique<WholeFile>(std::move(file)), decoder_memory);
}

InputStream::InputStream(std::unique_ptr<ByteSource> source, std::string name,
                         storage::Reservation& decoder_memory)
    : name_(std::move(name)) {
  start(std::move(source), decoder_memory);
}

void InputStream::start(std::unique_ptr<ByteSource> source, storage::Reservation& decoder_memory) {
  memory_ = std::make_unique<DecoderMemory>(DecoderMemory{decoder_memory});
  layers_.push_back(std::make_unique<Peeked>(std::move(source)));
  format_ = detect_compression(layers_.back()->peek(kHeadBytes), name_);
  has_all_layers_ = !was_compressed();
  if (was_compressed()) add_decoder(format_);
}

void InputStream::add_decoder(Compression format) {
  // The rest of kBufferMemory is gzip's state, which is the same for every file.
  constexpr std::size_t kPackedBufferBytes = 32 * kKiB;
  layers_.push_back(
      std::make_unique<Peeked>(make_decoder(format, *layers_.back(), name_, *memory_, kPackedBufferBytes)));
}

InputStream::Peeked& InputStream::innermost() {
  // A gzip file can be made to hold itself.
  constexpr std::size_t kMostDecoders = 8;
  while (!has_all_layers_) {
    const Compression format = detect_compression(layers_.back()->peek(kHeadBytes), {});
    has_all_layers_ = format == Compression::kNone;
    if (has_all_layers_) break;
    if (layers_.size() > kMostDecoders)
      throw Error(name_, "is compressed over " + std::to_string(kMostDecoders) + " times; unpack it first");
    DecoderHeap(name_, *memory_).charge_fixed(kBufferMemory);
    if (layers_.size() == 2) layers_.back()->checksum.emplace();
    add_decoder(format);
  }
  return *layers_.back();
}

InputStream::InputStream(InputStream&&) noexcept = default;
InputStream& InputStream::operator=(InputStream&&) noexcept = default;
InputStream::~InputStream() = default;

Bytes InputStream::peek() { return innermost().peek(kPeekBytes); }

std::size_t InputStream::read(MutableBytes into) { return innermost().read(into); }

std::uint64_t InputStream::file_bytes_read() const { return layers_.front()->bytes_read(); }

std::optional<std::uint64_t> InputStream::most_memory(std::uint64_t produced) const {
  if (layers_.size() > 2 || (!has_all_layers_ && has_two_compression_suffixes(name_))) return std::nullopt;
  // A web server may have put gzip around gzip, which no name shows.
  return most_decoder_memory(format_, produced) + (has_all_layers_ ? 0 : kBufferMemory);
}

std::optional<InputStream::Contents> InputStream::unpacked_once() {
  if (layers_.size() <= 2) return std::nullopt;
  return Contents{layers_[1]->checksum->finish(), layers_[1]->bytes_read()};
}

}  // namespace slpack::io
