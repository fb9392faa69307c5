#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace slpack::cli {

/// `text` as one line that is safe on a terminal. Control characters, line and direction overrides, and bytes
/// that are not UTF-8 are shown as \xNN.
[[nodiscard]] std::string printable(std::string_view text);

/// "512 B", "1.5 GiB".
[[nodiscard]] std::string human_bytes(std::uint64_t bytes);

/// "1.5 GiB/s".
[[nodiscard]] std::string human_rate(std::uint64_t bytes, double seconds);

/// "1 sample", "2 samples".
[[nodiscard]] std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace slpack::cli
