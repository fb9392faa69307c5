#include "slpack/output_file.hpp"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

class LibraryOutputsTest : public ApiTest {
 protected:
  /// What another program unpacks from a file.
  std::string unpacked_by(const std::string& tool, const std::string& name) {
    const std::string command = tool + " -dc <'" + folder.path(name) + "' >'" + folder.path("unpacked") + "'";
    EXPECT_EQ(std::system(command.c_str()), 0);
    return folder.read("unpacked");
  }
};

TEST_F(LibraryOutputsTest, AnOutputFileCompressesOnlyIfAsked) {
  OutputFile own(folder.path("own.gz"), false);
  OutputFile named(folder.path("named.gz"), false, OutputFile::Content::kAsNamed);
  for (OutputFile* file : {&own, &named}) {
    file->write("some bytes");
    file->commit();
  }
  EXPECT_EQ(folder.read("own.gz"), "some bytes");
  EXPECT_EQ(unpacked_by("gzip", "named.gz"), "some bytes");
}

TEST_F(LibraryOutputsTest, ADestinationFollowsItsNameAndItsLists) {
  const auto files = family(3, 2000, 5);
  pack(files);
  const Destination destination{.kind = Destination::Kind::kFile,
                                .path = folder.path("o.xz"),
                                .sample_lists = {folder.write("list", "s0\n")}};
  EXPECT_EQ(open().decompress(destination, {"s2"}).samples, 2);
  EXPECT_EQ(unpacked_by("xz", "o.xz"), files[2].text + files[0].text);
}

}  // namespace
}  // namespace slpack::test
