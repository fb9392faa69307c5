#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace slpack::settings {

/// One member of a Settings object, seen as text. The object must outlive it.
struct Field {
  std::function<std::string()> get;
  /// Throws an Error that says what is wrong with the text, and leaves the member as it was.
  std::function<void(std::string_view)> set;
  /// Whether TOML needs quotes around its text.
  bool is_quoted = false;
};

/// The values that a number may take.
struct Range {
  enum class Shape { kAny, kEven, kPowerOfTwo };
  static constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

  std::uint64_t least = 0;
  std::uint64_t most = kNoLimit;
  Shape shape = Shape::kAny;
};

[[nodiscard]] Field size_field(std::uint64_t& member, Range range);
[[nodiscard]] Field count_field(unsigned& member, Range range);
[[nodiscard]] Field switch_field(bool& member);
[[nodiscard]] Field text_field(std::string& member);

/// The place of `text` among `names`, or an Error that lists them.
[[nodiscard]] std::size_t choose(const std::vector<std::string_view>& names, std::string_view text);

/// `names` are in the order of the enumerators.
template <typename Enum>
[[nodiscard]] Field choice_field(Enum& member, const std::vector<std::string_view>& names) {
  return {.get =
              [&member, names] {
                const auto index = static_cast<std::size_t>(member);
                return index < names.size() ? std::string(names[index]) : std::to_string(index);
              },
          .set = [&member, names](std::string_view text) { member = static_cast<Enum>(choose(names, text)); },
          .is_quoted = true};
}

}  // namespace slpack::settings
