#pragma once

// The constants and small records of the archive format, which docs/format.md specifies.

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "text/symbols/packed.hpp"
#include "util/serial.hpp"
#include "util/units.hpp"

namespace slpack::archive {

inline constexpr unsigned kFormatVersion = 1;
inline constexpr std::size_t kHeaderSize = 24;
inline constexpr std::size_t kFooterSize = 8;
inline constexpr std::size_t kChecksumSize = 4;
/// No page is larger than this, in the file or unpacked.
inline constexpr std::uint64_t kMaxPageSize = kMiB + 4 * kKiB;
/// Every running total of a table stays below this.
inline constexpr std::uint64_t kMaxTotal = std::uint64_t{1} << 63;
inline constexpr std::size_t kDirectoryFanout = 64;
inline constexpr std::size_t kMaxDirectoryLevels = 10;
/// No symbol is more copies than this away from a literal.
inline constexpr unsigned kMaxDepth = 255;

enum class Table : std::uint8_t {
  kSamples,
  kLayout,
  kNames,
  kLowerCase,
  kUracil,
  kOthers,
  kBaseFactors,
  kBaseModels,
  kBaseLiterals,
  kByteFactors,
  kByteModels,
  kByteLiterals,
  kBaseRules,
  kByteRules,
  kBaseLiteralModels,
};
inline constexpr std::size_t kTableCount = 15;

/// Those that hold no part of either text.
inline constexpr std::array<Table, 6> kCatalogueTables = {Table::kSamples,   Table::kLayout, Table::kNames,
                                                          Table::kLowerCase, Table::kUracil, Table::kOthers};

/// A page advances up to four running totals of its table, and can be found by any of them.
using Extents = std::array<std::uint64_t, 4>;

/// Indexes into Extents, for each kind of table.
namespace key {
inline constexpr unsigned kFirst = 0;
// Samples and layout.
inline constexpr unsigned kBytes = 0;
inline constexpr unsigned kRecords = 1;
inline constexpr unsigned kResidues = 2;
inline constexpr unsigned kSamples = 3;
inline constexpr unsigned kPlainBytes = 3;
// Runs.
inline constexpr unsigned kInRuns = 1;
// Factors.
inline constexpr unsigned kLiterals = 1;
inline constexpr unsigned kCopies = 2;
// Rules.
inline constexpr unsigned kSymbols = 0;
inline constexpr unsigned kRules = 1;
inline constexpr unsigned kNodes = 2;
}  // namespace key

struct TableInfo {
  std::string_view name;
  /// How many of the extents it uses.
  unsigned keys;
};
const TableInfo& info_of(Table table);

/// The tables that hold one text.
struct TextTables {
  Table factors;
  Table models;
  Table literals;
  Table rules;
};
constexpr TextTables tables_of(symbols::Alphabet alphabet) {
  return alphabet == symbols::Alphabet::kBases
             ? TextTables{Table::kBaseFactors, Table::kBaseModels, Table::kBaseLiterals, Table::kBaseRules}
             : TextTables{Table::kByteFactors, Table::kByteModels, Table::kByteLiterals, Table::kByteRules};
}

/// Where a page is, and what it covers.
struct PageRef {
  FileOffset offset;
  std::uint32_t size = 0;
  /// 0 for a page of rows; n for a directory page whose entries have level n - 1.
  std::uint32_t level = 0;
  /// The table's totals before and after the page.
  Extents begin{};
  Extents end{};
  /// Where the table's previous page ends. What a directory lists lies after that, so no two share a page.
  FileOffset floor;

  [[nodiscard]] std::uint64_t extent(unsigned key) const { return end[key] - begin[key]; }
};

/// The top of a table's directory: the entries that have no parent yet, in order, so highest level first.
struct TableRoot {
  std::vector<PageRef> entries;
  /// In the file, directory pages included.
  std::uint64_t bytes = 0;

  [[nodiscard]] Extents totals() const { return entries.empty() ? Extents{} : entries.back().end; }
};

/// The last page of an archive, from which all the others are found.
struct Trailer {
  std::string method;
  /// By config key. They say how the archive was made; reading it needs none of them.
  std::vector<std::pair<std::string, std::string>> settings;
  /// An upper bound on the length of a chain of copies.
  std::uint64_t depth = 0;
  std::array<TableRoot, kTableCount> tables;

  TableRoot& operator[](Table table) { return tables[static_cast<std::size_t>(table)]; }
  const TableRoot& operator[](Table table) const { return tables[static_cast<std::size_t>(table)]; }
};

/// The symbols in one of the two texts.
std::uint64_t text_size(const Trailer& trailer, symbols::Alphabet alphabet);

/// A page ends with this checksum of the rest of it. The seed ties the page to its place.
std::uint32_t page_checksum(Bytes body, FileOffset offset);

/// `committed_size` is where the archive ends, or 0 for the end of the file.
ByteVector encode_header(std::uint64_t committed_size);
/// Returns the committed size. Throws an Error for a file that is no archive, or is of a later version.
std::uint64_t decode_header(Bytes header, const std::string& file);

ByteVector encode_footer(std::uint64_t trailer_size);
std::uint64_t decode_footer(Bytes footer);

void encode_entries(std::span<const PageRef> entries, Table table, ByteVector& out);
/// Reads the entries that are listed in the page `holder`.
std::vector<PageRef> decode_entries(ByteReader& in, Table table, const PageRef& holder);

ByteVector encode_trailer(const Trailer& trailer);
Trailer decode_trailer(Bytes body, FileOffset offset);

}  // namespace slpack::archive
