#include "archive/serve/dict.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nettle/md5.h>
#include <nettle/version.h>

#include <algorithm>
#include <array>
#include <utility>

#include "archive/regions/regions.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

std::string md5_of(FileServer& server, Cursor& cursor, const Record& record) {
  md5_ctx state{};
  md5_init(&state);
  LetterReader letters(cursor);
  std::string upper;
  for (Region part{record}; part.end < record.length;) {
    part.begin = std::exchange(part.end, std::min(record.length, part.end + LetterReader::kMaxRead));
    if (!record.is_protein) {
      server.will_read(cursor, cursor.bases_before(record.offset + part.begin),
                       cursor.bases_before(record.offset + part.end));
    }
    letters.read(part, false, [&](std::string_view text) {
      upper.resize(text.size());
      std::ranges::transform(text, upper.begin(), [](char letter) { return ascii::upper(letter); });
      md5_update(&state, upper.size(), bytes_of(upper).data());
    });
  }
  std::array<std::uint8_t, MD5_DIGEST_SIZE> digest{};
#if NETTLE_VERSION_MAJOR >= 4
  md5_digest(&state, digest.data());
#else
  md5_digest(&state, digest.size(), digest.data());
#endif
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace

void write_dict(FileServer& server, Cursor& cursor, const PlacedSample& sample, std::string_view uri,
                const std::function<void(std::string_view)>& write) {
  if (!has_records(sample)) {
    throw NotIndexable(
        cursor.pages.container().name(),
        fmt::format("sample {} is stored as bytes, so it has no records to list", sample.name));
  }
  write("@HD\tVN:1.0\tSO:unsorted\n");
  for (std::uint64_t i = 0; i < sample.records; ++i) {
    const Record record = record_at(cursor, sample.first_record + i);
    write(fmt::format("@SQ\tSN:{}\tLN:{}\tM5:{}{}{}\n", record.name, record.length,
                      md5_of(server, cursor, record), uri.empty() ? "" : "\tUR:", uri));
  }
}

}  // namespace slpack::archive
