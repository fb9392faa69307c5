// The only file that includes toml++.

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "io/line_reader.hpp"
#include "settings/keys.hpp"
#include "slpack/config.hpp"
#include "slpack/error.hpp"

namespace slpack {
namespace {

using settings::Key;

/// The budget is not known until the file has been read, so the file is kept well inside the smallest one.
constexpr std::size_t kLargestFile = 64 * kKiB;
constexpr std::uint64_t kDecoderMemory = 8 * kMiB;

std::string text_of_value(const toml::node& value, const Key& key) {
  if (const auto* text = value.as_string()) return text->get();
  if (const auto* number = value.as_integer()) return std::to_string(number->get());
  if (const auto* number = value.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* truth = value.as_boolean()) return truth->get() ? "true" : "false";
  throw Error(fmt::format("{} takes one string, number or boolean", key.name));
}

class ConfigFile {
 public:
  explicit ConfigFile(const std::string& path) {
    storage::MemoryBudget budget(kDecoderMemory);
    storage::Reservation decoder_memory(budget);
    io::LineReader reader(storage::real_file_system().open(path), decoder_memory);
    name_ = reader.name();
    for (std::string line; reader.next(line);) {
      // TOML forbids a comment in a legacy code page, though it cannot change a setting.
      const std::size_t first = line.find_first_not_of(" \t");
      if (first != std::string::npos && line[first] == '#') line.clear();
      text_ += line + '\n';
      if (text_.size() > kLargestFile) {
        throw Error(name_,
                    fmt::format("is larger than {}, too large for a config file", format_size(kLargestFile)));
      }
    }
  }

  void apply(const std::vector<Key>& keys) const {
    const toml::table root = parse();
    for (const auto& [name, node] : root) {
      const std::string section(name.str());
      const toml::table* table = node.as_table();
      if (table == nullptr || (table->empty() && std::ranges::count(keys, section, &Key::section) == 0)) {
        apply_value(keys, section, name.source(), node);
        continue;
      }
      for (const auto& [key, value] : *table) {
        apply_value(keys, fmt::format("{}.{}", section, key.str()), key.source(), value);
      }
    }
  }

 private:
  [[nodiscard]] toml::table parse() const {
    try {
      return toml::parse(text_);
    } catch (const toml::parse_error& error) {
      const std::string_view hint =
          lacks_quotes(error.source()) ? "; put sizes, words and paths in quotes" : "";
      fail(error.source(), fmt::format("{}{}", error.description(), hint));
    }
  }

  /// Whether the line assigns something and has no string, as in `memory = 2G`.
  [[nodiscard]] bool lacks_quotes(const toml::source_region& where) const {
    std::string_view line = text_;
    for (toml::source_index number = 1; number < where.begin.line; ++number) {
      line.remove_prefix(line.find('\n') + 1);
    }
    line = line.substr(0, line.find_first_of("#\n"));
    const std::size_t equals = line.find('=');
    return equals != std::string_view::npos && line.find_first_of("\"'") == std::string_view::npos &&
           line.find_first_not_of(" \t0123456789", equals + 1) != std::string_view::npos;
  }

  void apply_value(const std::vector<Key>& keys, const std::string& name, const toml::source_region& where,
                   const toml::node& value) const {
    try {
      const Key& key = settings::find_key(keys, name);
      key.set(text_of_value(value, key));
    } catch (const Error& error) {
      fail(where, error.what());
    }
  }

  [[noreturn]] void fail(const toml::source_region& where, const std::string& cause) const {
    throw Error(name_, fmt::format("line {}: {}", where.begin.line, cause));
  }

  std::string name_;
  std::string text_;
};

}  // namespace

void apply_config_file(Settings& settings, const std::string& path) {
  ConfigFile(path).apply(settings::keys_of(settings));
}

}  // namespace slpack
