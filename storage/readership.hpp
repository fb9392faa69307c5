#pragma once

#include <sys/stat.h>

#include <cstdint>

namespace slpack::storage {

/// Who may read a file, besides its owner. Where permissions say something finer, it errs towards fewer.
struct Readership {
  enum class Circle { kOwner, kGroup, kEveryone };

  Circle circle = Circle::kEveryone;
  /// 0 unless the circle is kGroup.
  std::uint32_t group = 0;

  friend bool operator==(const Readership&, const Readership&) = default;
};

/// Those who are in both.
[[nodiscard]] Readership common_readers(Readership a, Readership b);

/// By the mode in `status` and the file's access control list, if it has one.
[[nodiscard]] Readership readers_of(int descriptor, const struct stat& status);

enum class Narrowing { kNotNeeded, kDone, kRefused };

/// Takes all permissions from whoever is not among `readers`, and grants none. A file that its group may read
/// passes to the readers' group, if the system allows that.
[[nodiscard]] Narrowing narrow_permissions(int descriptor, Readership readers);

}  // namespace slpack::storage
