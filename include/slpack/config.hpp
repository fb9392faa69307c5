#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "slpack/settings.hpp"

// Settings as text: docs/configuration.md lists the keys. Every failure is an Error.

#pragma GCC visibility push(default)
namespace slpack {

/// Sets one key, such as "cache.size", from text such as "64M".
void set_setting(Settings& settings, std::string_view key, std::string_view value);

/// Sets one key from "SECTION.KEY=VALUE".
void apply_assignment(Settings& settings, std::string_view assignment);

/// Sets the keys that a TOML file has; "-" is standard input. An error gives the file and the line.
void apply_config_file(Settings& settings, const std::string& path);

/// Sets the keys that have a variable: SLPACK_SECTION_KEY, or SLPACK_KEY for the section `general`. An empty
/// variable counts as unset. `warning` hears of a variable that looks like a misspelling of one of these.
void apply_environment(Settings& settings, const std::function<void(const std::string&)>& warning = {});

/// The defaults, overridden by a config file, overridden by the environment. An empty `config_file` takes
/// $SLPACK_CONFIG, if that is set. The result is not validated, since later changes may yet make it valid.
[[nodiscard]] Settings load_settings(const std::string& config_file = {},
                                     const std::function<void(const std::string&)>& warning = {});

/// Throws unless each value is in its range and the values agree with each other.
void validate(const Settings& settings);

/// Also throws if `compress` would refuse the settings, as when they do not fit their own budget. They may be
/// meant for another machine, so a scratch folder that does not serve here is only a `warning`.
void validate_for_compress(const Settings& settings,
                           const std::function<void(const std::string&)>& warning = {});

/// Every key with its value, as set_setting takes them.
[[nodiscard]] std::vector<std::pair<std::string, std::string>> list_settings(const Settings& settings);

/// A commented config file that loads back to `settings`.
[[nodiscard]] std::string to_toml(const Settings& settings);

/// Reads "4096", "256M", "64MB" or "1.5GiB". Every unit is a power of 1024, in either case.
[[nodiscard]] std::uint64_t parse_size(std::string_view text);

/// The exact size in the largest unit that divides it: "1536M".
[[nodiscard]] std::string format_size(std::uint64_t bytes);

}  // namespace slpack
#pragma GCC visibility pop
