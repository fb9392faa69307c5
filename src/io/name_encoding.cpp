#include "io/name_encoding.hpp"

#include <archive_entry.h>

#include <algorithm>
#include <memory>

namespace slpack::io {

NameLocale::NameLocale(Encoding encoding) {
  static const locale_t bytes = newlocale(LC_CTYPE_MASK, "C", nullptr);
  static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  before_ = uselocale(encoding == kUtf8 ? utf8 : bytes);
}

std::string composed(const std::string& name) {
  const auto is_ascii = [](unsigned char letter) { return letter < 0x80; };
  if (std::ranges::all_of(name, is_ascii) || name.find('\0') != std::string::npos) return name;
  // libarchive has Unicode's tables, and composes whatever it takes in as UTF-8.
  const NameLocale locale(NameLocale::kUtf8);
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                       archive_entry_free);
  if (!entry) throw std::bad_alloc();
  const bool is_utf8 = archive_entry_update_pathname_utf8(entry.get(), name.c_str()) != 0;
  const char* result = is_utf8 ? archive_entry_pathname(entry.get()) : nullptr;
  return result != nullptr ? result : name;
}

}  // namespace slpack::io
