#include "storage/file.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <stxxl/bits/verbose.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <thread>

#include "storage/posix_file.hpp"
#include "storage/staged_file.hpp"
#include "storage/workspace.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/temp_folder.hpp"

namespace slpack::storage {
namespace {

using test::error_of;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string read_text(File& file, std::size_t most) {
  std::vector<std::uint8_t> bytes(most);
  return std::string(text_of(Bytes(bytes).first(file.read(bytes))));
}

/// Stands in for a disk that is full at `bytes`.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : old_handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &old_limit_);
    const rlimit limit{.rlim_cur = bytes, .rlim_max = old_limit_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &old_limit_);
    std::signal(SIGXFSZ, old_handler_);
  }

 private:
  rlimit old_limit_{};
  sighandler_t old_handler_;
};

struct FileTest : testing::Test {
  test::TempFolder folder;
  FileSystem& files = real_file_system();
};

TEST_F(FileTest, ReadsInOrderAndAtOffsets) {
  const auto file = files.open(folder.write("a", "0123456789"));
  EXPECT_EQ(file->size(), 10);
  EXPECT_EQ(read_text(*file, 4), "0123");
  std::array<std::uint8_t, 3> part{};
  file->read_at({7}, part);
  EXPECT_EQ(text_of(part), "789");
  EXPECT_EQ(read_text(*file, 100), "456789");
  EXPECT_EQ(error_of([&] { file->read_at({8}, part); }), folder.path("a") + ": the file ends before byte 11");
}

TEST_F(FileTest, BadPathsAreNamedWithTheirCause) {
  EXPECT_EQ(error_of([&] { return files.open(folder.path("a")); }),
            folder.path("a") + ": cannot open: No such file or directory");
  EXPECT_THAT(error_of([&] { return files.open(folder.path()); }), HasSubstr("is a folder"));
  EXPECT_THAT(error_of([&] { return files.create(folder.path(), true); }), HasSubstr("is a folder"));
  EXPECT_THAT(error_of([&] { return files.create(folder.path("no/a"), true); }), HasSubstr("no/a: cannot"));
  EXPECT_THAT(error_of([&] { return files.create(folder.path("no/"), true); }), HasSubstr("no/: cannot"));
  EXPECT_THAT(error_of([&] { return files.open(folder.write("b", "") + '\0' + "c"); }), HasSubstr("NUL"));
  EXPECT_THAT(error_of([&] { files.make_folder(folder.path("b")); }), HasSubstr("cannot make the folder"));
}

TEST_F(FileTest, StatusTellsKindsApartAndFollowsLinks) {
  files.make_folder(folder.path("x/y"));
  std::filesystem::create_symlink(folder.write("a", "abc"), folder.path("link"));
  EXPECT_EQ(files.status(folder.path("x/y")).kind, FileKind::kFolder);
  EXPECT_EQ(files.status(folder.path("a/b")).kind, FileKind::kMissing);
  EXPECT_EQ(files.status("/dev/null").kind, FileKind::kOther);
  EXPECT_EQ(files.status(folder.path("a")).size, 3);
  EXPECT_EQ(files.status(folder.path("link")), files.status(folder.path("a")));
}

TEST_F(FileTest, OnlyOneWriterHoldsAFile) {
  auto first = files.open_exclusive(folder.write("a", "abc"));
  EXPECT_THAT(error_of([&] { return files.open_exclusive(folder.path("a")); }), HasSubstr("another process"));
  first->write_at({3}, bytes_of("def"));
  first.reset();
  files.open_exclusive(folder.path("a"))->truncate(5);
  EXPECT_EQ(folder.read("a"), "abcde");
}

TEST_F(FileTest, NonBlockingPipesCarryEverything) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe2(ends.data(), O_NONBLOCK), 0);
  const std::string text(5 * kMiB + 1, 'x');
  const std::jthread writer([&] {
    const Descriptor end(ends[1]);
    const auto file = files.create("/dev/fd/" + std::to_string(end.number()), false);
    file->write(bytes_of(text));
    file->commit(true);
  });
  PosixFile reader(Descriptor{ends[0]}, "pipe", PosixFile::Access::kStream);
  EXPECT_EQ(reader.size(), std::nullopt);
  EXPECT_TRUE(read_text(reader, 6 * kMiB) == text);
}

TEST_F(FileTest, FifosAndDevicesAreWrittenWithoutOverwrite) {
  ASSERT_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
  const std::jthread writer([&] { files.create(folder.path("fifo"), false)->write(bytes_of("abc")); });
  EXPECT_EQ(read_text(*files.open(folder.path("fifo")), 10), "abc");
  EXPECT_EQ(error_of([&] { files.create("/dev/full", false)->write(bytes_of("abc")); }),
            "/dev/full: cannot write: No space left on device");
}

TEST_F(FileTest, AnInheritedDescriptorIsNeitherReplacedNorRewound) {
  const Descriptor log = Descriptor::open(folder.write("log", "old "), O_WRONLY | O_APPEND);
  const auto file = files.create("/dev/fd/" + std::to_string(log.number()), false);
  EXPECT_EQ(file->size(), std::nullopt);
  file->write(bytes_of("new"));
  file->commit(true);
  EXPECT_EQ(folder.read("log"), "old new");
}

TEST_F(FileTest, ANamelessFileLeavesNothingAfterSigkill) {
  if (!Descriptor::open(folder.path(), O_TMPFILE | O_RDWR).is_open()) GTEST_SKIP() << "no O_TMPFILE here";
  const auto die = [&] {
    const auto file = files.create(folder.path("a"), false);
    file->write(bytes_of("abc"));
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(die(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(FileTest, TheFaultyFileSystemFailsOnlyTheChosenOperation) {
  test::FaultyFileSystem faulty;
  faulty.fail(test::FaultyFileSystem::Operation::kWrite, 2);
  const auto file = faulty.create(folder.path("a"), false);
  file->write(bytes_of("1"));
  EXPECT_THAT(error_of([&] { file->write(bytes_of("2")); }), HasSubstr("injected fault"));
  file->write(bytes_of("3"));
  file->commit(false);
  EXPECT_EQ(folder.read("a"), "13");
}

struct StagedFileTest : FileTest, testing::WithParamInterface<Staging> {
  std::unique_ptr<NewFile> start(bool overwrite) {
    auto file = create_staged(folder.path("a"), overwrite, GetParam());
    file->write(bytes_of("new"));
    return file;
  }
};
INSTANTIATE_TEST_SUITE_P(, StagedFileTest, testing::Values(Staging::kNameless, Staging::kHiddenName));

TEST_P(StagedFileTest, AppearsOnlyOnCommit) {
  start(false).reset();
  EXPECT_THAT(folder.names(), IsEmpty());
  const auto file = start(false);
  EXPECT_FALSE(std::filesystem::exists(folder.path("a")));
  file->commit(true);
  EXPECT_THAT(folder.names(), ElementsAre("a"));
  EXPECT_EQ(folder.read("a"), "new");
}

TEST_P(StagedFileTest, SparesAFileThatAppearedInTheMeantime) {
  auto file = start(false);
  folder.write("a", "old");
  EXPECT_THAT(error_of([&] { file->commit(false); }), HasSubstr("already exists"));
  EXPECT_THAT(error_of([&] { start(false); }), HasSubstr("already exists"));
  file.reset();
  EXPECT_THAT(folder.names(), ElementsAre("a"));
  EXPECT_EQ(folder.read("a"), "old");
}

TEST_P(StagedFileTest, OverwritesOnCommitAndKeepsPermissions) {
  std::filesystem::permissions(folder.write("a", "old"), std::filesystem::perms{0600});
  const auto file = start(true);
  EXPECT_EQ(folder.read("a"), "old");
  file->commit(true);
  EXPECT_EQ(folder.read("a"), "new");
  EXPECT_EQ(std::filesystem::status(folder.path("a")).permissions(), std::filesystem::perms{0600});
  EXPECT_THAT(folder.names(), ElementsAre("a"));
}

TEST_P(StagedFileTest, ReplacesALinkAndNotItsTarget) {
  std::filesystem::create_symlink(folder.write("target", "old"), folder.path("a"));
  start(true)->commit(false);
  EXPECT_EQ(folder.read("a"), "new");
  EXPECT_EQ(folder.read("target"), "old");
}

TEST_P(StagedFileTest, LeavesNothingAfterAFatalSignal) {
  for (const int signal_number :
       {SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGUSR1, SIGALRM, SIGXCPU, SIGABRT, SIGRTMAX}) {
    const auto die = [&] {
      prctl(PR_SET_DUMPABLE, 0);
      const auto file = start(false);
      std::raise(signal_number);
    };
    struct sigaction current {};
    sigaction(signal_number, nullptr, &current);
    if (current.sa_handler == SIG_IGN) continue;  // As SIGINT is in a background job.
    EXPECT_EXIT(die(), testing::KilledBySignal(signal_number), "");
    EXPECT_THAT(folder.names(), IsEmpty());
  }
}

TEST_F(FileTest, ASignalLeavesNothingThatOtherThreadsWereStarting) {
  const auto die = [&] {
    std::atomic<int> started = 0;
    const std::jthread maker([&] {
      for (std::array<std::unique_ptr<NewFile>, 50> open;; ++started) {
        open[started % open.size()] = create_staged(folder.path("a"), false, Staging::kHiddenName);
      }
    });
    while (started < 100) std::this_thread::yield();
    std::raise(SIGTERM);
  };
  for (int round = 0; round < 10; ++round) EXPECT_EXIT(die(), testing::KilledBySignal(SIGTERM), "");
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(FileTest, ASignalUndoesChangesInPlaceUntilTheyAreKept) {
  for (const bool keeps : {false, true}) {
    const auto die = [&] {
      const auto file = files.open_exclusive(folder.write("a", "head body"));
      file->undo_on_signal(9, bytes_of("HEAD"), bytes_of("head"));
      file->write_at({0}, bytes_of("HEAD"));
      file->write_at({9}, bytes_of(" tail"));
      if (keeps) file->keep_on_signal();
      std::raise(SIGTERM);
    };
    EXPECT_EXIT(die(), testing::KilledBySignal(SIGTERM), "");
    EXPECT_EQ(folder.read("a"), keeps ? "HEAD body tail" : "head body");
  }
}

struct ScratchFileTest : FileTest, testing::WithParamInterface<bool> {
  static constexpr std::size_t kPage = 4096;

  void SetUp() override {
    if (GetParam() && !Descriptor::open(folder.path(), O_TMPFILE | O_RDWR | O_DIRECT).is_open()) {
      GTEST_SKIP() << "no direct I/O here";
    }
    file = files.create_scratch(folder.path(), GetParam());
  }

  std::unique_ptr<File> file;
  alignas(kPage) std::array<std::uint8_t, 2 * kPage> pages{};
};
INSTANTIATE_TEST_SUITE_P(BufferedAndDirect, ScratchFileTest, testing::Bool());

TEST_P(ScratchFileTest, HasNoNameAndHoldsPagesPastFourGiB) {
  pages.fill(7);
  file->write_at({5 * kGiB}, pages);
  pages.fill(0);
  file->read_at({5 * kGiB}, pages);
  EXPECT_THAT(pages, testing::Each(7));
  EXPECT_EQ(file->size(), 5 * kGiB + pages.size());
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_P(ScratchFileTest, AReadPastTheEndIsAnError) {
  file->write_at({0}, pages);
  EXPECT_THAT(error_of([&] { file->read_at({kPage}, pages); }), HasSubstr("ends before byte 12288"));
  EXPECT_THAT(error_of([&] { file->truncate(kPage); }), HasSubstr("cannot be cut"));
}

TEST_P(ScratchFileTest, AFullDiskNamesTheFolder) {
  const std::string message = error_of([&] {
    const FileSizeLimit limit(kPage);
    file->write_at({0}, pages);
  });
  EXPECT_EQ(message,
            "scratch folder " + folder.path() + ": cannot write: File too large; --tmp picks another folder");
}

TEST_F(FileTest, StxxlPrintsNothingAndWritesNoLogs) {
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  files.create_scratch(".", false)->write(bytes_of("abc"));
  STXXL_MSG("a banner");
  STXXL_ERRMSG("a warning");
  EXPECT_EQ(testing::internal::GetCapturedStderr() + testing::internal::GetCapturedStdout(), "");
  std::filesystem::current_path(before);
  EXPECT_THAT(folder.names(), IsEmpty());
}

TEST_F(FileTest, ABadScratchFolderIsFoundEarly) {
  const auto check = [&](const std::string& path) {
    MemoryBudget budget(kMiB);
    return error_of([&] { Workspace{files, budget, path}.check_scratch(); });
  };
  EXPECT_EQ(check(folder.path()), "no error");
  EXPECT_THAT(check(folder.path("no")), AllOf(HasSubstr(folder.path("no")), HasSubstr("does not exist")));
  EXPECT_THAT(check(folder.write("a", "")), HasSubstr("is not a folder"));
  EXPECT_THAT(check("/proc"), HasSubstr("scratch folder /proc: cannot create a file"));
}

}  // namespace
}  // namespace slpack::storage
