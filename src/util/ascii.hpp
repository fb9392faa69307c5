#pragma once

// Case and blanks, in ASCII alone and whatever the locale.

#include <algorithm>
#include <string>
#include <string_view>

namespace slpack::ascii {

inline constexpr std::string_view kBlanks = " \t";

template <typename Byte>
constexpr Byte lower(Byte letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<Byte>(letter - 'A' + 'a') : letter;
}

template <typename Byte>
constexpr Byte upper(Byte letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<Byte>(letter - 'a' + 'A') : letter;
}

inline std::string lowered(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower<char>);
  return result;
}

/// `text` without the blanks around it.
constexpr std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

}  // namespace slpack::ascii
