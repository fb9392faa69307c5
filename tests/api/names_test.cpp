#include "archive/catalogue_writer.hpp"
#include "archive/container_writer.hpp"
#include "base/checksum.hpp"
#include "tests/api/fixture.hpp"

namespace slpack::test {
namespace {

using StoredNamesTest = ApiTest;

TEST_F(StoredNamesTest, NoneLeadsOutOfTheFolder) {
  for (const std::string& file_name :
       {std::string("../escaped"), folder.path("escaped"), std::string("..")}) {
    const auto file = storage::real_file_system().create(folder.path("a.slp"), true);
    archive::ContainerWriter container(*file);
    archive::CatalogueWriter catalogue(container.trailer());
    catalogue.add_sample({.name = "x", .file_name = file_name, .checksum = checksum_of({})});
    catalogue.finish();
    for (archive::Draft& draft : catalogue.outbox().drafts()) {
      archive::ColumnPacker(false).pack(draft);
      container.add(draft);
    }
    container.finish();
    file->commit(false);

    const Destination inside{Destination::Kind::kFolder, folder.path("inside")};
    EXPECT_THAT(error_of([&] { open().decompress(inside); }), testing::HasSubstr("out of the folder"));
    EXPECT_THAT(folder.names(), testing::ElementsAre("a.slp"));
  }
}

}  // namespace
}  // namespace slpack::test
