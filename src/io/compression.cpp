#include "io/compression.hpp"

#include <algorithm>

#include "io/sample_names.hpp"

namespace slpack::io {
namespace {

using namespace std::string_view_literals;

/// Whether the bytes from `at` on agree with `expected`, as far as there are any.
bool agrees(Bytes head, std::size_t at, std::string_view expected) {
  return expected.starts_with(text_of(head).substr(std::min(at, head.size()), expected.size()));
}

bool bits_clear(Bytes head, std::size_t at, std::uint8_t mask) {
  return at >= head.size() || (head[at] & mask) == 0;
}

struct Signature {
  Compression format = Compression::kNone;
  /// Whether the header is sound, and long enough to rule out text.
  bool is_convincing = false;
};

Signature match(Bytes head) {
  const bool past_first_byte = head.size() > 1;
  if (agrees(head, 0, "\x1f\x8b")) {
    constexpr std::uint8_t kReservedFlags = 0xe0;
    return {Compression::kGzip,
            past_first_byte && agrees(head, 2, "\x08") && bits_clear(head, 3, kReservedFlags)};
  }
  if (agrees(head, 0, "BZh")) {
    const bool has_level = head.size() > 3 && head[3] >= '1' && head[3] <= '9';
    const bool has_block_or_end = agrees(head, 4, "1AY&SY") || agrees(head, 4, "\x17\x72\x45\x38\x50\x90");
    return {Compression::kBzip2, has_level && has_block_or_end};
  }
  if (agrees(head, 0, "\xfd\x37zXZ\0"sv)) return {Compression::kXz, past_first_byte};
  if (agrees(head, 0, "\x28\xb5\x2f\xfd")) {
    constexpr std::uint8_t kReservedFlag = 0x08;
    return {Compression::kZstd, past_first_byte && bits_clear(head, 4, kReservedFlag)};
  }
  // A skippable zstd frame, which pzstd writes first.
  if ((head[0] & 0xf0) == 0x50 && agrees(head, 1, "\x2a\x4d\x18"))
    return {Compression::kZstd, head.size() > 3};
  return {};
}

}  // namespace

Compression detect_compression(Bytes head, std::string_view file_name) {
  if (head.empty()) return Compression::kNone;
  const Signature found = match(head);
  return found.is_convincing || has_compression_suffix(file_name) ? found.format : Compression::kNone;
}

}  // namespace slpack::io
