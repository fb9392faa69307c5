#pragma once

// What the writer and the reader of layout pages agree on.

#include "archive/container/format.hpp"
#include "text/fasta/lines.hpp"

namespace slpack::archive::layout_format {

inline constexpr std::uint8_t kStretch = 0;
inline constexpr std::uint8_t kRecordStart = 1;
inline constexpr std::uint8_t kPlain = 2;
/// From version 2, added to either kind of stretch whose residues are in the byte text.
inline constexpr std::uint8_t kInByteText = 4;

/// The columns of a modelled page. The first is empty, which tells it from a page that lists its rows.
inline constexpr std::size_t kSizesColumn = 1;
inline constexpr std::size_t kRowsColumn = 2;
inline constexpr std::size_t kLettersColumn = 3;
inline constexpr std::size_t kDescriptionsColumn = 4;

/// A modelled page has at most this many rows; bytes of heads; and bytes of text, with or without marks.
inline constexpr std::size_t kMostRows = 16'384;
inline constexpr std::size_t kMostHeadBytes = 512 * kKiB;
inline constexpr std::size_t kMostTextBytes = 2 * kMiB;

inline bool starts_record(std::uint8_t kind) { return (kind & kRecordStart) != 0; }

/// Its bytes are left at 0.
inline Extents<LayoutExtent> counts_of(std::uint8_t kind, std::uint64_t count) {
  const std::uint64_t in_bytes = kind == kPlain || (kind & kInByteText) != 0 ? count : 0;
  return {0, starts_record(kind) ? 1U : 0U, count - in_bytes, in_bytes};
}

inline std::uint64_t bytes_of_row(std::uint8_t kind, const fasta::Stretch& stretch) {
  return kind == kPlain ? stretch.residues : fasta::stretch_bytes(stretch);
}

}  // namespace slpack::archive::layout_format
