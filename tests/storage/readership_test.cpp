#include "storage/readership.hpp"

#include <endian.h>
#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <sys/xattr.h>

#include <array>

#include "storage/posix_file.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

struct AccessListTest : testing::Test {
  /// Sets the permissions of one named user, of the file's group and of others, under a mask that allows
  /// reading.
  bool set_list(std::uint16_t user, std::uint16_t group, std::uint16_t others) {
    const auto entry = [](std::uint16_t tag, std::uint16_t allowed) {
      return posix_acl_xattr_entry{htole16(tag), htole16(allowed), htole32(getuid())};
    };
    const struct {
      posix_acl_xattr_header header;
      std::array<posix_acl_xattr_entry, 5> entries;
    } list{{htole32(POSIX_ACL_XATTR_VERSION)},
           {entry(ACL_USER_OBJ, ACL_READ | ACL_WRITE), entry(ACL_USER, user), entry(ACL_GROUP_OBJ, group),
            entry(ACL_MASK, ACL_READ), entry(ACL_OTHER, others)}};
    return fsetxattr(file.number(), "system.posix_acl_access", &list, sizeof list, 0) == 0;
  }
  struct stat status() {
    struct stat found {};
    fstat(file.number(), &found);
    return found;
  }
  Readership::Circle circle() { return readers_of(file.number(), status()).circle; }

  test::TempFolder folder;
  Descriptor file = Descriptor::open(folder.write("a", ""), O_RDWR);
};

TEST_F(AccessListTest, CountsForInputsAndForOutputs) {
  if (!set_list(ACL_READ, 0, 0)) GTEST_SKIP() << "no access control lists here";
  EXPECT_EQ(status().st_mode & ACCESSPERMS, 0640);
  EXPECT_EQ(circle(), Readership::Circle::kOwner);
  ASSERT_TRUE(set_list(0, ACL_READ, ACL_READ));
  EXPECT_EQ(circle(), Readership::Circle::kOwner);
  ASSERT_TRUE(set_list(ACL_READ, ACL_READ, ACL_READ));
  EXPECT_EQ(circle(), Readership::Circle::kEveryone);

  EXPECT_EQ(narrow_permissions(file.number(), {Readership::Circle::kGroup, status().st_gid}),
            Narrowing::kDone);
  EXPECT_EQ(status().st_mode & ACCESSPERMS, 0600);
}

}  // namespace
}  // namespace slpack::storage
