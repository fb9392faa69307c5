#pragma once

// The limits that a container or a shell has set on this process.

#include <cstdint>
#include <optional>
#include <string>

namespace slpack {

/// How many processors the tightest CPU quota of this process's control groups, version 1 or 2, keeps busy,
/// rounded up. Nothing if there is no quota. Every path that it reads has `root` put before it.
[[nodiscard]] std::optional<unsigned> cpu_quota(const std::string& root = "");

/// The bytes that `ulimit -v` or `ulimit -d` allows, used or only reserved. Nothing if neither is set.
[[nodiscard]] std::optional<std::uint64_t> address_limit();

/// What to do when the system refuses memory. It names `ulimit -v` or `ulimit -d` if one is set.
[[nodiscard]] std::string memory_advice();

/// At least how many more files can be opened, counted up to `most`.
[[nodiscard]] unsigned spare_descriptors(unsigned most);

/// What to do when no more files can be opened.
[[nodiscard]] std::string open_files_advice();

}  // namespace slpack
