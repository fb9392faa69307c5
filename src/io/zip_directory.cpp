#include "io/zip_directory.hpp"

#include <sys/stat.h>

#include <algorithm>

#include "util/serial.hpp"

namespace slpack::io {
namespace {

constexpr std::string_view kZipListing = "PK\x01\x02";
constexpr std::string_view kZip64End = "PK\x06\x06";
constexpr std::string_view kZip64Locator = "PK\x06\x07";

constexpr std::size_t kSignatureBytes = 4;
constexpr std::size_t kLocalHeaderBytes = 30;
constexpr std::size_t kListingBytes = 46;
constexpr std::size_t kZipEndBytes = 22;
constexpr std::size_t kZip64EndBytes = 56;
constexpr std::size_t kZip64LocatorBytes = 20;

/// A number in a record, whose signature is at 0.
struct ZipField {
  std::size_t at;
  unsigned width;

  [[nodiscard]] std::uint64_t of(Bytes record) const { return ByteReader(record.subspan(at)).fixed(width); }
};
constexpr ZipField kLocalFlags{6, 2}, kLocalNameBytes{26, 2};
constexpr ZipField kListedSystem{5, 1}, kListedFlags{8, 2}, kListedCrc{16, 4}, kListedNameBytes{28, 2},
    kListedExtraBytes{30, 2}, kListedCommentBytes{32, 2}, kListedMode{40, 2};
constexpr ZipField kEndCount{10, 2}, kEndDirectoryBytes{12, 4}, kEndStart{16, 4}, kEndCommentBytes{20, 2};
constexpr ZipField kEnd64Rest{4, 8}, kEnd64Count{32, 8}, kEnd64DirectoryBytes{40, 8}, kEnd64Start{48, 8};

ZipEntry entry_of(Bytes name, std::uint64_t flags) {
  ZipEntry entry{.name = std::string(text_of(name)), .is_encrypted = (flags & 1) != 0};
  std::ranges::replace(entry.name, '\\', '/');
  return entry;
}

bool is_zeros(Bytes bytes) { return text_of(bytes).find_first_not_of('\0') == std::string_view::npos; }

/// Holds one record at a time.
class ZipRecords {
 public:
  explicit ZipRecords(ByteSource& zip) : zip_(zip) { next(); }

  [[nodiscard]] bool is(std::string_view signature) const { return text_of(record_).starts_with(signature); }
  /// Reads on until it has this much of the record.
  Bytes first(std::size_t bytes) {
    const std::size_t held = record_.size();
    record_.resize(bytes);
    require(zip_.read(MutableBytes(record_).subspan(held)) == bytes - held, "its directory is cut short");
    return record_;
  }
  void next() {
    record_.clear();
    first(kSignatureBytes);
  }

 private:
  ByteSource& zip_;
  ByteVector record_;
};

ZipEntry read_listing(ZipRecords& records) {
  constexpr std::uint64_t kUnix = 3;
  constexpr std::uint64_t kMacOs = 19;
  Bytes record = records.first(kListingBytes);
  record = records.first(kListingBytes + kListedNameBytes.of(record) + kListedExtraBytes.of(record) +
                         kListedCommentBytes.of(record));
  ZipEntry entry =
      entry_of(record.subspan(kListingBytes, kListedNameBytes.of(record)), kListedFlags.of(record));
  entry.crc = static_cast<std::uint32_t>(kListedCrc.of(record));
  entry.is_link = (kListedSystem.of(record) == kUnix || kListedSystem.of(record) == kMacOs) &&
                  S_ISLNK(kListedMode.of(record));
  return entry;
}

}  // namespace

ZipEntry first_local_header(Bytes bytes) {
  ByteReader rest(bytes.subspan(std::min(text_of(bytes).find(kZipMember), bytes.size())));
  const Bytes header = rest.bytes(kLocalHeaderBytes);
  return entry_of(rest.bytes(kLocalNameBytes.of(header)), kLocalFlags.of(header));
}

std::size_t zip_directory_in(Bytes bytes) {
  const std::string_view text = text_of(bytes);
  return std::min({text.find(kZipListing), text.find(kZip64End), text.find(kZipEnd), text.size()});
}

std::uint64_t zip_directory_in(storage::File& zip, std::uint64_t size) {
  // The longest comment, and as much again for padding.
  ByteVector buffer(std::min(size, 128 * kKiB));
  zip.read_at(FileOffset{size - buffer.size()}, buffer);
  const Bytes tail = buffer;
  const auto has = [&](std::size_t at, std::string_view signature) {
    return text_of(tail.subspan(at)).starts_with(signature);
  };
  const std::size_t zeros_from = text_of(tail).find_last_not_of('\0') + 1;
  for (std::size_t length = kZipEndBytes; length <= tail.size(); ++length) {
    const std::size_t at = tail.size() - length;
    if (!has(at, kZipEnd)) continue;
    const std::size_t end = at + kZipEndBytes + kEndCommentBytes.of(tail.last(length));
    if (end < zeros_from || end > tail.size()) continue;
    constexpr std::size_t kZip64Bytes = kZip64EndBytes + kZip64LocatorBytes;
    const bool is_zip64 = at >= kZip64Bytes && has(at - kZip64Bytes, kZip64End);
    const Bytes closing = tail.last(length + (is_zip64 ? kZip64Bytes : 0));
    const std::uint64_t directory = (is_zip64 ? kEnd64DirectoryBytes : kEndDirectoryBytes).of(closing);
    require(directory <= size - closing.size(), "its closing record is malformed");
    return size - closing.size() - directory;
  }
  throw Malformed("it does not end with a closing record");
}

void read_zip_directory(ByteSource& zip, std::uint64_t start,
                        const std::function<void(const ZipEntry&)>& visit) {
  ZipRecords records(zip);
  std::uint64_t count = 0;
  for (; records.is(kZipListing); records.next(), ++count) visit(read_listing(records));

  const auto check = [&](Bytes end, ZipField count_field, ZipField start_field) {
    // A number that is too large for its field is written as all ones, or by some programs as its low bits.
    const auto agrees = [&](ZipField field, std::uint64_t value) {
      const std::uint64_t ones = ~std::uint64_t{0} >> (64 - 8 * field.width);
      return field.of(end) == (value & ones) || field.of(end) == ones;
    };
    require(agrees(start_field, start),
            "its directory is out of place; if zips were joined, give each as an input of its own");
    require(agrees(count_field, count), "its closing record counts other members than its directory has");
  };
  if (records.is(kZip64End)) {
    const Bytes end = records.first(kZip64EndBytes);
    require(kEnd64Rest.of(end) == kZip64EndBytes - kEnd64Rest.at - kEnd64Rest.width,
            "its closing record is malformed");
    check(end, kEnd64Count, kEnd64Start);
    records.next();
    require(records.is(kZip64Locator), "its closing record is malformed");
    records.first(kZip64LocatorBytes);
    records.next();
  }
  require(records.is(kZipEnd), "its directory is malformed");
  check(records.first(kZipEndBytes + kEndCommentBytes.of(records.first(kZipEndBytes))), kEndCount, kEndStart);

  for (ByteVector rest(16 * kKiB); !rest.empty();) {
    rest.resize(zip.read(rest));
    require(is_zeros(rest), "more follows its end; if zips were joined, give each as an input of its own");
  }
}

}  // namespace slpack::io
