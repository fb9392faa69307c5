#include "storage/readership.hpp"

#include <endian.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <span>

namespace slpack::storage {
namespace {

using Circle = Readership::Circle;

constexpr const char* kAclAttribute = "system.posix_acl_access";

bool has_acl(int descriptor) { return fgetxattr(descriptor, kAclAttribute, nullptr, 0) > 0; }

/// With a list, the mode's group bits are only a ceiling, and the list may shut out any user or group.
Circle widest_circle_in_acl(int descriptor) {
  constexpr std::size_t kMostEntries = 512;
  struct {
    posix_acl_xattr_header header;
    std::array<posix_acl_xattr_entry, kMostEntries> entries;
  } list;
  const ssize_t bytes = fgetxattr(descriptor, kAclAttribute, &list, sizeof list);
  if (bytes < 0 && errno == ERANGE) return Circle::kOwner;
  if (bytes <= static_cast<ssize_t>(sizeof list.header)) return Circle::kEveryone;
  Circle widest = Circle::kEveryone;
  const std::size_t count = (bytes - sizeof list.header) / sizeof list.entries[0];
  for (const posix_acl_xattr_entry& entry : std::span(list.entries).first(count)) {
    if ((le16toh(entry.e_perm) & ACL_READ) != 0) continue;
    const unsigned tag = le16toh(entry.e_tag);
    if (tag == ACL_USER || tag == ACL_GROUP_OBJ) return Circle::kOwner;
    if (tag == ACL_GROUP) widest = Circle::kGroup;
  }
  return widest;
}

}  // namespace

Readership common_readers(Readership a, Readership b) {
  if (a.circle == Circle::kEveryone) return b;
  return b.circle == Circle::kEveryone || a == b ? a : Readership{Circle::kOwner};
}

Readership readers_of(int descriptor, const struct stat& status) {
  const Circle widest = (status.st_mode & S_IRGRP) == 0 ? Circle::kOwner : widest_circle_in_acl(descriptor);
  if (widest == Circle::kOwner) return {Circle::kOwner};
  if (widest == Circle::kEveryone && (status.st_mode & S_IROTH) != 0) return {};
  return {Circle::kGroup, status.st_gid};
}

Narrowing narrow_permissions(int descriptor, Readership readers) {
  if (readers.circle == Circle::kEveryone) return Narrowing::kNotNeeded;
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return Narrowing::kRefused;
  // The group bits also let in those whom an access control list names.
  bool keeps_group = readers.circle == Circle::kGroup && !has_acl(descriptor);
  bool changes_group = false;
  if (keeps_group && status.st_gid != readers.group) {
    constexpr auto kSameOwner = static_cast<uid_t>(-1);
    changes_group = (status.st_mode & S_IRGRP) != 0 && fchown(descriptor, kSameOwner, readers.group) == 0;
    keeps_group = changes_group;
  }
  const mode_t barred = S_IRWXO | (keeps_group ? 0 : S_IRWXG);
  if ((status.st_mode & barred) == 0) return changes_group ? Narrowing::kDone : Narrowing::kNotNeeded;
  // Some file systems report success and keep no mode, so the result is read back.
  const bool is_done = TEMP_FAILURE_RETRY(fchmod(descriptor, status.st_mode & ALLPERMS & ~barred)) == 0 &&
                       fstat(descriptor, &status) == 0 && (status.st_mode & barred) == 0;
  return is_done ? Narrowing::kDone : Narrowing::kRefused;
}

}  // namespace slpack::storage
