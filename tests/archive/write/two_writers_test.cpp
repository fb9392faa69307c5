// Appends on a file system whose locks hold on one node only.

#include <fcntl.h>

#include <filesystem>
#include <future>
#include <semaphore>

#include "storage/posix_file.hpp"
#include "tests/support/api_fixture.hpp"

namespace slpack::test {
namespace {

/// Takes no lock, and lets a test act after each change that reaches the archive.
class UnlockedFiles final : public storage::FileSystem {
 public:
  std::function<void()> after_change = [] {};

  std::unique_ptr<storage::File> open_exclusive(const std::string& path) override {
    return std::make_unique<Unlocked>(*this, path);
  }
  storage::FileStatus status(const std::string& path) override { return real_.status(path); }
  std::unique_ptr<storage::File> open(const std::string& path) override { return real_.open(path); }
  std::unique_ptr<storage::NewFile> create(const std::string& path, bool overwrite) override {
    return real_.create(path, overwrite);
  }
  std::unique_ptr<storage::File> create_scratch(const std::string& folder, bool direct) override {
    return real_.create_scratch(folder, direct);
  }
  void list_folder(const std::string& path, const std::function<void(std::string_view)>& visit) override {
    real_.list_folder(path, visit);
  }
  void make_folder(const std::string& path) override { real_.make_folder(path); }
  void sync_folder(const std::string& folder) override { real_.sync_folder(folder); }

 private:
  struct Unlocked final : storage::PosixFile {
    Unlocked(UnlockedFiles& files, const std::string& path)
        : PosixFile(storage::Descriptor::open(path, O_RDWR), path, Access::kRandom), owner(files) {}
    void write_at(FileOffset at, Bytes bytes) override {
      PosixFile::write_at(at, bytes);
      owner.after_change();
    }
    void truncate(std::uint64_t size) override {
      PosixFile::truncate(size);
      owner.after_change();
    }
    void sync() override { owner.after_change(); }
    UnlockedFiles& owner;
  };

  storage::FileSystem& real_ = storage::real_file_system();
};

class TwoWritersTest : public ApiTest {
 protected:
  /// An append on a thread of its own, which only moves when it is told to.
  class Writer {
   public:
    Writer(const std::string& archive, const Inputs& inputs, CompressOptions options) {
      files_.after_change = [this] { pause(); };
      options.files = &files_;
      options.settings.general.threads = 1;
      options.progress = [this, is_first = true](const Progress&) mutable {
        if (std::exchange(is_first, false)) pause();  // It has read the archive, and changed nothing.
      };
      error_ = std::async(std::launch::async, [=, this] {
        may_go_.acquire();
        std::string error = error_of([&] { append(archive, inputs, options); });
        has_ended_ = true;
        has_paused_.release();
        return error;
      });
    }

    void step() {
      if (has_ended_) return;
      may_go_.release();
      has_paused_.acquire();
    }
    [[nodiscard]] bool has_ended() const { return has_ended_; }
    std::string error() { return error_.get(); }

   private:
    void pause() {
      has_paused_.release();
      may_go_.acquire();
    }

    UnlockedFiles files_;
    std::counting_semaphore<> may_go_{0};
    std::counting_semaphore<> has_paused_{0};
    bool has_ended_ = false;
    std::future<std::string> error_;
  };
};

TEST_F(TwoWritersTest, InAnyOrderTheArchiveHoldsJustTheAppendsThatSucceeded) {
  // Unrelated, and equally long, so that the two may write the same number of bytes.
  const std::vector<NamedText> files = {{"a.fa", record("r", random_text(random, 900, "ACGT"))},
                                        {"b.fa", record("r", random_text(random, 900, "ACGT"))},
                                        {"c.fa", record("r", random_text(random, 900, "ACGT"))}};
  int refusals = 0;
  for (int trial = 0; trial < 150 / kStride; ++trial) {
    pack({files[0]});
    std::array<Writer, 2> writers = {Writer(folder.path("a.slp"), write({files[1]}), options),
                                     Writer(folder.path("a.slp"), write({files[2]}), options)};
    while (!writers[0].has_ended() || !writers[1].has_ended()) {
      Writer& writer = writers.at(random() % 2);
      for (std::uint64_t steps = 1 + random() % 4; steps != 0; --steps) writer.step();
    }
    std::uint64_t samples = 1;
    for (const int i : {0, 1}) {
      const std::string error = writers.at(i).error();
      if (error == "no error") {
        ++samples;
        ASSERT_EQ(unpack({files[i + 1].file_name}), files[i + 1].text) << trial;
      } else {
        ++refusals;
        ASSERT_THAT(error, testing::HasSubstr("another process wrote to it")) << trial;
      }
    }
    ASSERT_EQ(open().verify().samples, samples) << trial;
  }
  EXPECT_GT(refusals, 10);
}

TEST_F(TwoWritersTest, AnArchiveThatIsReplacedMeanwhileFailsTheAppend) {
  const std::vector<NamedText> files = family(3, 1000, 10);
  pack({files[0]});
  pack({files[1]}, "other.slp");
  options.progress = [&](const Progress&) {
    std::error_code is_gone;
    std::filesystem::rename(folder.path("other.slp"), folder.path("a.slp"), is_gone);
  };
  EXPECT_THAT(error_of([&] { append(folder.path("a.slp"), write({files[2]}), options); }),
              testing::HasSubstr("replaced"));
  EXPECT_EQ(unpack(), files[1].text);
}

}  // namespace
}  // namespace slpack::test
