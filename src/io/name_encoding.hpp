#pragma once

#include <clocale>
#include <string>

namespace slpack::io {

/// Sets how the C library and libarchive take names on this thread, for as long as it lives.
class NameLocale {
 public:
  enum Encoding { kBytes, kUtf8 };

  explicit NameLocale(Encoding encoding);
  NameLocale(const NameLocale&) = delete;
  NameLocale& operator=(const NameLocale&) = delete;
  ~NameLocale() { uselocale(before_); }

 private:
  locale_t before_;
};

/// `name` with its accents and Hangul composed, so that it is the same for Unicode's forms NFC and NFD.
/// ASCII, and a name that is not UTF-8, stay as they are. It is for comparing: names are stored as they were
/// given.
[[nodiscard]] std::string composed(const std::string& name);

}  // namespace slpack::io
