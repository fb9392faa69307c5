#pragma once

#include <string_view>
#include <vector>

#include "settings/field.hpp"
#include "slpack/settings.hpp"

namespace slpack::settings {

struct Key {
  /// "SECTION.KEY".
  std::string_view name;
  Field field;
  std::string_view help;

  [[nodiscard]] std::string_view section() const { return name.substr(0, name.find('.')); }
  [[nodiscard]] std::string_view short_name() const { return name.substr(name.find('.') + 1); }

  /// As field.set, with the key's name in the error.
  void set(std::string_view text) const;
};

/// Every key, section by section, bound to the members of `settings`. Files, variables, flags, range checks
/// and printing all work from this table.
[[nodiscard]] std::vector<Key> keys_of(Settings& settings);

/// Throws an Error that names the nearest key, if `name` is none.
[[nodiscard]] const Key& find_key(const std::vector<Key>& keys, std::string_view name);

}  // namespace slpack::settings
