#pragma once

// The records of a zip, as PKWARE's APPNOTE lays them out. libarchive reads the central directory only by
// holding all of it in memory, and never from a pipe. These functions throw Malformed.

#include <functional>
#include <string>

#include "io/decoder.hpp"
#include "storage/file.hpp"

namespace slpack::io {

inline constexpr std::string_view kZipMember = "PK\x03\x04";
inline constexpr std::string_view kZipEnd = "PK\x05\x06";

struct ZipEntry {
  /// Its own bytes, but with '/' for '\'.
  std::string name;
  bool is_encrypted = false;
  // Only the central directory has these.
  std::uint32_t crc = 0;
  bool is_link = false;
};

/// The first local header in `bytes`.
[[nodiscard]] ZipEntry first_local_header(Bytes bytes);

/// Where the central directory starts in `bytes`, which follow the last member.
[[nodiscard]] std::size_t zip_directory_in(Bytes bytes);
/// Where it starts in a whole zip of `size` bytes, by the closing records.
[[nodiscard]] std::uint64_t zip_directory_in(storage::File& zip, std::uint64_t size);

/// Visits the central directory, which is next in `zip`, at offset `start`. The closing records must agree
/// with it, and only zeros may follow them.
void read_zip_directory(ByteSource& zip, std::uint64_t start,
                        const std::function<void(const ZipEntry&)>& visit);

}  // namespace slpack::io
