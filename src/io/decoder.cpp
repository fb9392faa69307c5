// The only file that includes Boost.Iostreams. Filters are read directly and not through a std::istream,
// which would copy every byte once more and turn an error into something like the end of the file.

#include "io/decoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/symmetric.hpp>
#include <boost/iostreams/read.hpp>
#include <type_traits>

#include "io/codec.hpp"
#include "slpack/error.hpp"
#include "util/process_limits.hpp"

namespace slpack::io {
namespace {

namespace bio = boost::iostreams;

/// libbz2's tables for its largest block, of 900 kB.
constexpr std::uint64_t kBzip2Memory = 3700 * kKiB;

class Device : public bio::source {
 public:
  explicit Device(ByteSource& bytes) : bytes_(bytes) {}

  std::streamsize read(char* into, std::streamsize most) {
    const std::size_t count =
        bytes_.read({reinterpret_cast<std::uint8_t*>(into), static_cast<std::size_t>(most)});
    return count == 0 ? -1 : static_cast<std::streamsize>(count);
  }

 private:
  ByteSource& bytes_;
};

/// Runs a Codec over the members of a file, as a Boost symmetric filter.
class MemberFilter {
 public:
  using char_type = char;
  using Factory = std::unique_ptr<Codec> (*)(DecoderHeap&);

  MemberFilter(Factory make_codec, DecoderHeap* heap) : codec_(make_codec(*heap)) {}

  /// Boost refills its buffer after each call, so a call must use up the input or fill the output.
  bool filter(const char*& in_begin, const char* in_end, char*& out_begin, char* out_end, bool input_ended) {
    Bytes in = bytes_of({in_begin, in_end});
    MutableBytes out(reinterpret_cast<std::uint8_t*>(out_begin), out_end - out_begin);
    while (!out.empty() && step(in, out)) {
    }
    in_begin = in_end - in.size();
    out_begin = out_end - out.size();

    if (out.empty()) return true;
    if (!in.empty()) throw BadData("is damaged");
    if (!input_ended) return true;
    if (in_member_) throw BadData(kTruncated);
    codec_->finish();
    return false;
  }

  void close() {}

 private:
  /// False if nothing moved.
  bool step(Bytes& in, MutableBytes& out) {
    if (!in_member_) {
      while (codec_->allows_padding() && !in.empty() && in.front() == 0) in = in.subspan(1);
      if (in.empty()) return false;
      if (!codec_->start_member(in.front())) throw BadData(kTrailingGarbage);
    }
    const std::size_t before = in.size() + out.size();
    in_member_ = !codec_->decode(in, out);
    return !in_member_ || in.size() + out.size() < before;
  }

  std::unique_ptr<Codec> codec_;
  bool in_member_ = false;
};

const char* cause_of(const bio::bzip2_error& error) {
  if (error.error() == bio::bzip2::unexpected_eof) return kTruncated;
  return error.error() == bio::bzip2::data_error_magic ? "is damaged, or followed by garbage" : "is damaged";
}

template <typename Filter>
class Decoder final : public ByteSource {
 public:
  Decoder(std::string_view format, ByteSource& packed, std::string file_name,
          std::unique_ptr<DecoderHeap> heap, Filter filter)
      : format_(format),
        device_(packed),
        file_name_(std::move(file_name)),
        heap_(std::move(heap)),
        filter_(std::move(filter)) {}

  std::size_t read(MutableBytes into) override {
    try {
      return read_in_steps(into);
    } catch (const BadData& fault) {
      fail(fault.what());
    } catch (const bio::bzip2_error& fault) {
      fail(cause_of(fault));
    } catch (const std::bad_alloc&) {
      fail("needs more memory than the system will give; " + memory_advice());
    }
  }

 private:
  std::size_t read_in_steps(MutableBytes into) {
    if constexpr (std::is_same_v<Filter, bio::bzip2_decompressor>) heap_->charge_fixed(kBzip2Memory);
    std::size_t done = 0;
    while (done < into.size() && !ended_) {
      const auto step = static_cast<std::streamsize>(std::min(into.size() - done, DecoderHeap::kStepBytes));
      const std::streamsize count = bio::read(filter_, device_, reinterpret_cast<char*>(&into[done]), step);
      ended_ = count < step;
      done += std::max<std::streamsize>(count, 0);
    }
    return done;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw Error(file_name_, fmt::format("the {} data {}", format_, cause));
  }

  std::string_view format_;
  Device device_;
  std::string file_name_;
  std::unique_ptr<DecoderHeap> heap_;
  Filter filter_;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<ByteSource> make_decoder(Compression format, ByteSource& packed, const std::string& file_name,
                                         DecoderMemory& memory, std::size_t buffer_bytes) {
  auto heap = std::make_unique<DecoderHeap>(file_name, memory);
  const auto buffer = static_cast<std::streamsize>(buffer_bytes);
  const auto decoder = [&]<typename Filter>(std::string_view name, Filter filter) {
    return std::make_unique<Decoder<Filter>>(name, packed, file_name, std::move(heap), std::move(filter));
  };
  const auto members = [&](MemberFilter::Factory make_codec) {
    return bio::symmetric_filter<MemberFilter>(buffer, make_codec, heap.get());
  };
  switch (format) {
    case Compression::kGzip:
      return decoder("gzip", members([](DecoderHeap&) { return make_gzip_codec(); }));
    case Compression::kXz:
      return decoder("xz", members(make_xz_codec));
    case Compression::kZstd:
      return decoder("zstd", members(make_zstd_codec));
    case Compression::kBzip2:
      return decoder("bzip2", bio::bzip2_decompressor(false, buffer));
    case Compression::kNone:
      break;
  }
  return nullptr;
}

std::uint64_t most_decoder_memory(Compression format, std::uint64_t produced) {
  // The library's tables, and what DecoderHeap charges for a window beyond its contents.
  constexpr std::uint64_t kBesidesWindow = 2 * kMiB;
  if (format == Compression::kXz || format == Compression::kZstd) return produced + kBesidesWindow;
  return format == Compression::kBzip2 ? kBzip2Memory : 0;
}

}  // namespace slpack::io
