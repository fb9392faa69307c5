#include "archive/regions/bed_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "archive/lookup/records.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

using BedFields = std::vector<std::string_view>;

enum BedColumn : std::size_t {
  kBedRecord,
  kBedStart,
  kBedEnd,
  kBedName,
  kBedScore,
  kBedStrand,
  kBedThickStart,
  kBedThickEnd,
  kBedColour,
  kBedBlockCount,
  kBedBlockSizes,
  kBedBlockStarts,
  kBedColumns
};

/// At most `most` fields, which are not trimmed.
BedFields split_fields(std::string_view line, std::string_view separators, std::size_t most = kBedColumns) {
  BedFields fields;
  while (!line.empty() && fields.size() < most) {
    const std::size_t end = std::min(line.find_first_of(separators), line.size());
    // Tabs alone may have empty fields between them; blanks in a row are one separator.
    if (end != 0 || separators.size() == 1) fields.push_back(line.substr(0, end));
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return fields;
}

std::string_view value_of(const BedFields& fields, std::size_t column) {
  return column < fields.size() ? unquoted(ascii::trim(fields[column])) : std::string_view();
}

/// A whole number, which may be written as 1e+05, 1.5E3 or 100.0.
std::optional<std::uint64_t> parse_whole(std::string_view text) {
  constexpr std::uint64_t kMostDigits = 20;
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = std::min(text.find('.'), mark);
  const std::string_view fraction = point < mark ? text.substr(point + 1, mark - point - 1) : "";
  std::optional<std::uint64_t> exponent = 0;
  if (mark != text.size()) {
    exponent = parse_integer(text.substr(mark + (text.substr(mark + 1).starts_with('+') ? 2 : 1)));
  } else if (fraction.size() == 3) {
    return std::nullopt;  // 1.000 is a thousand in much of the world.
  }
  if (point == 0 || !exponent || *exponent > kMostDigits) return std::nullopt;
  std::string digits = std::string(text.substr(0, point)).append(fraction);
  if (digits.find_first_not_of('0', point + *exponent) != std::string::npos) return std::nullopt;
  digits.resize(point + *exponent, '0');
  return parse_integer(digits);
}

bool looks_rounded(std::string_view position) {
  const std::size_t point = position.find('.');
  const std::size_t mark = position.find("E+");
  return point < mark && mark != std::string_view::npos &&
         parse_integer(position.substr(mark + 2)) > mark - point - 1;
}

std::uint64_t bed_position(std::string_view text) {
  const std::optional<std::uint64_t> value = parse_whole(text);
  if (!value || *value == Interval::kToEnd) throw BadRegion(fmt::format("'{}' is not a position", text));
  return *value;
}

bool has_positions(const BedFields& fields) {
  return parse_whole(value_of(fields, kBedStart)) && parse_whole(value_of(fields, kBedEnd));
}

bool has_hit_shape(const BedFields& fields) {
  const std::string_view strand = value_of(fields, kBedStrand);
  if (fields.size() <= kBedThickStart || !has_positions(fields) || (strand != "+" && strand != "-"))
    return false;
  // Two positions after the strand are the thick part of BED8 and wider.
  return parse_integer(value_of(fields, kBedScore)) &&
         !(parse_whole(value_of(fields, kBedThickStart)) && parse_whole(value_of(fields, kBedThickEnd)));
}

BedFields bed_fields(std::string_view line) {
  // Blanks at the ends of a hit belong to its names, and its record's name may be empty.
  if (BedFields fields = split_fields(line, "\t"); has_hit_shape(fields)) return fields;
  // Where tabs separate the fields, they may have spaces in them.
  BedFields by_tabs = split_fields(ascii::trim(line), "\t");
  if (has_positions(by_tabs)) return by_tabs;
  BedFields by_blanks = split_fields(line, ascii::kBlanks);
  return by_tabs.size() > kBedEnd && !has_positions(by_blanks) ? by_tabs : by_blanks;
}

std::vector<Interval> parse_blocks(const BedFields& fields, Interval whole) {
  // Bounds the memory of a line. The longest genes have a few hundred exons.
  constexpr std::size_t kMostBlocks = 16384;
  const std::optional<std::uint64_t> count = parse_whole(value_of(fields, kBedBlockCount));
  if (!count || *count == 0 || *count > kMostBlocks) {
    throw BadRegion(fmt::format("the block count is '{}', and must be from 1 to {}",
                                value_of(fields, kBedBlockCount), kMostBlocks));
  }
  const BedFields sizes = split_fields(value_of(fields, kBedBlockSizes), ",", kMostBlocks + 1);
  const BedFields starts = split_fields(value_of(fields, kBedBlockStarts), ",", kMostBlocks + 1);
  if (sizes.size() != *count || starts.size() != *count) {
    throw BadRegion(fmt::format("the block count is {}, but the lists of sizes and starts have {} and {}",
                                *count, sizes.size(), starts.size()));
  }
  std::vector<Interval> blocks;
  const std::uint64_t length = whole.end - whole.begin;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const std::uint64_t start = bed_position(value_of(starts, i));
    const std::uint64_t size = bed_position(value_of(sizes, i));
    if (start > length || size > length - start) {
      throw BadRegion(fmt::format("block {} ends after the interval; blocks count from its start", i + 1));
    }
    blocks.push_back({whole.begin + start, whole.begin + start + size});
  }
  return blocks;
}

}  // namespace

bool is_annotation(std::string_view line) {
  const BedFields words = split_fields(line, ascii::kBlanks, 2);
  if (words.empty() || words[0].starts_with('#')) return true;
  return (words[0] == "track" || words[0] == "browser") && !parse_whole(value_of(words, kBedStart));
}

bool is_gff(std::string_view line) {
  constexpr std::size_t kGffStart = 3;
  constexpr std::size_t kGffEnd = 4;
  constexpr std::size_t kGffStrand = 6;
  const BedFields fields = bed_fields(line);
  const std::string_view strand = value_of(fields, kGffStrand);
  return !has_positions(fields) && parse_whole(value_of(fields, kGffStart)) &&
         parse_whole(value_of(fields, kGffEnd)) &&
         (strand == "+" || strand == "-" || strand == "." || strand == "?");
}

std::optional<std::string_view> bed_record_of(std::string_view line) {
  const BedFields fields = bed_fields(line);
  if (!parse_whole(value_of(fields, kBedStart))) return std::nullopt;
  return ascii::trim(fields[kBedRecord]);
}

BedLine parse_bed_line(std::string_view line, bool with_blocks, bool circular) {
  const BedFields fields = bed_fields(line);
  if (fields.size() <= kBedEnd)
    throw BadRegion("a BED line needs a name, a start and an end, with tabs between them");
  if (!has_positions(fields) && is_gff(line)) {
    throw BadRegion(
        "this is GFF or GTF, not BED; convert it, as with awk -F'\\t' -v OFS='\\t' 'NF > 7 {print $1, $4 - "
        "1, $5, $3, 0, $7}'");
  }
  const std::string_view start = value_of(fields, kBedStart);
  const std::string_view end = value_of(fields, kBedEnd);
  BedLine bed{.record = std::string(ascii::trim(fields[kBedRecord])),
              .interval = {bed_position(start), bed_position(end)},
              .may_be_rounded = looks_rounded(start) || looks_rounded(end)};
  const bool has_blocks = with_blocks && fields.size() == kBedColumns;
  bed.interval.wraps = bed.interval.begin > bed.interval.end;
  if (bed.interval.wraps && (!circular || has_blocks)) throw BadRegion("the start lies after the end");
  if (const std::string_view name = value_of(fields, kBedName); name != ".") bed.name = name;
  const std::string_view strand = value_of(fields, kBedStrand);
  bed.lacks_strand = !strand.empty() && strand != "+" && strand != "-" && strand != ".";
  bed.reverse = strand == "-";
  if (has_blocks) bed.blocks = parse_blocks(fields, bed.interval);
  if (has_hit_shape(fields)) {
    const std::optional<std::uint64_t> thick = parse_whole(value_of(fields, kBedThickStart));
    bed.hit = HitColumns{std::string(fields[kBedThickStart]),
                         parse_integer(value_of(fields, kBedScore)).value_or(0),
                         thick && *thick >= bed.interval.begin && *thick <= bed.interval.end};
  }
  return bed;
}

std::string unescaped(std::string_view column) {
  constexpr std::size_t kEscapeSize = 4;
  std::string name;
  for (std::string_view rest = unquoted(column); !rest.empty();) {
    std::uint8_t byte = 0;
    const bool is_escape = rest.size() >= kEscapeSize && rest.starts_with("\\x") &&
                           std::from_chars(rest.data() + 2, rest.data() + kEscapeSize, byte, 16).ptr ==
                               rest.data() + kEscapeSize;
    name += is_escape ? static_cast<char>(byte) : rest.front();
    rest.remove_prefix(is_escape ? kEscapeSize : 1);
  }
  return name;
}

}  // namespace slpack::archive
