#include "slpack/slpack.h"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

using testing::HasSubstr;

TEST_F(ApiTest, TheCInterfaceListsFetchesAndSearches) {
  pack({{"x.fa", ">a\nGATTACA\n>b\nTGTAA\n"}});
  slpack_archive* archive = nullptr;
  EXPECT_EQ(slpack_open(folder.path("none").c_str(), 0, &archive), SLPACK_FAILED);
  ASSERT_EQ(slpack_open(folder.path("a.slp").c_str(), 0, &archive), SLPACK_OK);
  std::string seen;
  const auto first_record = [](const slpack_record* record, void* text) {
    *static_cast<std::string*>(text) += record->name;
    return 1;
  };
  const auto every_hit = [](const slpack_hit* hit, void* text) {
    *static_cast<std::string*>(text) += std::string(hit->reverse != 0 ? " -" : " +") + hit->record;
    return 0;
  };
  EXPECT_EQ(slpack_list_records(archive, first_record, &seen), SLPACK_OK);
  EXPECT_EQ(slpack_search(archive, "TTACA", 0, every_hit, &seen), SLPACK_OK);
  EXPECT_EQ(seen, "a +a -b");
  std::array<char, 4> letters{};
  std::uint64_t length = 0;
  EXPECT_EQ(slpack_fetch(archive, "a:2", 1, letters.data(), letters.size(), &length), SLPACK_OK);
  EXPECT_EQ(length, 6);
  EXPECT_STREQ(letters.data(), "TGT");
  EXPECT_EQ(slpack_fetch(archive, "c", 0, nullptr, 0, &length), SLPACK_NOT_FOUND);
  EXPECT_THAT(slpack_last_error(), HasSubstr("no record 'c'"));
  slpack_close(archive);
}

}  // namespace
}  // namespace slpack::test
