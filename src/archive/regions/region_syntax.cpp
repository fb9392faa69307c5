#include "archive/regions/region_syntax.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "util/ascii.hpp"

namespace slpack::archive {
namespace {

using ascii::trim;

constexpr std::string_view kDigits = "0123456789";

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

}  // namespace

std::optional<Interval> parse_range(std::string_view text, bool circular) {
  const std::size_t hyphen = std::min(text.find('-'), text.size());
  const std::string_view from = trim(text.substr(0, hyphen));
  const std::string_view to = trim(text.substr(std::min(hyphen + 1, text.size())));
  const std::optional<std::uint64_t> first = from.empty() ? 1 : parse_position(from);
  const std::optional<std::uint64_t> last = to.empty() ? 0 : parse_position(to);
  if (!first || !last) return std::nullopt;
  // There is no letter 0, so a range from it is empty. A 0 alone, or as the end, stands for the end of the
  // record.
  if (hyphen != text.size() && (*first == 0 || text == "-")) return Interval{0, 0};
  Interval interval{std::max<std::uint64_t>(*first, 1) - 1, *last != 0 ? *last : Interval::kToEnd};
  interval.wraps = interval.begin >= interval.end;
  if (interval.wraps && !circular) return std::nullopt;
  return interval;
}

std::optional<std::uint64_t> parse_integer(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::string_view unquoted(std::string_view text) {
  return text.size() >= 2 && text.starts_with('"') && text.ends_with('"') ? text.substr(1, text.size() - 2)
                                                                          : text;
}

}  // namespace slpack::archive
