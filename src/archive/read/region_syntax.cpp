#include "archive/read/region_syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <string>
#include <vector>

#include "slpack/error.hpp"
#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

using ascii::kBlanks;
using ascii::trim;

constexpr std::string_view kDigits = "0123456789";

std::optional<std::uint64_t> parse_integer(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// Takes the leading characters of `text` that are among `allowed`.
std::string_view take_while(std::string_view& text, std::string_view allowed) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(allowed));
  text.remove_prefix(taken.size());
  return taken;
}

/// A number too large for 64 bits gives the largest that is not kToEnd.
std::optional<std::uint64_t> parse_position(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  std::string digits(take_while(text, "0123456789,"));
  std::erase(digits, ',');
  std::size_t whole_digits = digits.size();
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    digits += take_while(text, kDigits);
  }
  if (digits.empty()) return std::nullopt;
  if (const std::size_t unit = std::string_view("kKmMgG").find(text);
      text.size() == 1 && unit != std::string_view::npos) {
    whole_digits += 3 * (1 + unit / 2);
  } else if (text.starts_with('e') || text.starts_with('E')) {
    const auto exponent = parse_integer(text.substr(text.substr(1).starts_with('+') ? 2 : 1));
    if (!exponent) return std::nullopt;
    whole_digits += std::min<std::uint64_t>(*exponent, 64);
  } else if (!text.empty()) {
    return std::nullopt;
  }
  digits.resize(whole_digits, '0');
  return std::min(parse_integer("0" + digits).value_or(Interval::kToEnd), Interval::kToEnd - 1);
}

std::vector<std::string_view> split(std::string_view line, std::string_view separators) {
  std::vector<std::string_view> fields;
  while (!line.empty()) {
    const std::size_t end = std::min(line.find_first_of(separators), line.size());
    // Tabs alone may have empty fields between them; blanks in a row are one separator.
    if (end != 0 || separators.size() == 1) fields.push_back(trim(line.substr(0, end)));
    line.remove_prefix(std::min(end + 1, line.size()));
  }
  return fields;
}

}  // namespace

std::optional<Interval> parse_range(std::string_view text) {
  const std::size_t hyphen = std::min(text.find('-'), text.size());
  const std::string_view from = trim(text.substr(0, hyphen));
  const std::string_view to = trim(text.substr(std::min(hyphen + 1, text.size())));
  const std::optional<std::uint64_t> first = from.empty() ? 1 : parse_position(from);
  const std::optional<std::uint64_t> last = to.empty() ? 0 : parse_position(to);
  if (!first || !last) return std::nullopt;
  // There is no letter 0, so a range from it is empty. A 0 alone, or as the end, stands for the end of the
  // record.
  if (hyphen != text.size() && (*first == 0 || text == "-")) return Interval{0, 0};
  const Interval interval{std::max<std::uint64_t>(*first, 1) - 1, *last != 0 ? *last : Interval::kToEnd};
  if (interval.begin >= interval.end) return std::nullopt;
  return interval;
}

bool is_annotation(std::string_view line) {
  const std::vector<std::string_view> words = split(line, kBlanks);
  if (words.empty() || words[0].starts_with('#')) return true;
  // A record may be called "track", and is then followed by its start.
  return (words[0] == "track" || words[0] == "browser") && (words.size() == 1 || !parse_integer(words[1]));
}

BedLine parse_bed_line(std::string_view line) {
  // Where tabs separate the fields, the fourth may have spaces in it.
  std::vector<std::string_view> fields = split(trim(line), "\t");
  if (fields.size() < 3 || !parse_integer(fields[1]) || !parse_integer(fields[2]))
    fields = split(line, kBlanks);
  if (fields.size() < 3) throw Error("a BED line needs a name, a start and an end");
  const auto position = [&](std::size_t field) {
    const std::optional<std::uint64_t> value = parse_integer(fields[field]);
    if (!value || *value == Interval::kToEnd)
      throw Error(fmt::format("'{}' is not a position", fields[field]));
    return *value;
  };
  const Interval interval{position(1), position(2)};
  if (interval.begin > interval.end) throw Error("the start lies after the end");
  const std::string_view strand = fields.size() > 5 && !fields[5].empty() ? fields[5] : ".";
  if (strand != "+" && strand != "-" && strand != ".") {
    throw Error(fmt::format("the strand is '{}', and must be +, - or .", strand));
  }
  return {fields[0], interval, strand == "-"};
}

}  // namespace slpack::archive
