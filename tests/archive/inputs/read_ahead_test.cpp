#include "archive/inputs/read_ahead.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <fstream>
#include <thread>

#include "tests/support/error_of.hpp"
#include "tests/support/faulty_file_system.hpp"
#include "tests/support/genomes.hpp"
#include "tests/support/temp_folder.hpp"
#include "util/pipeline.hpp"

namespace slpack::archive {
namespace {

using testing::HasSubstr;
using testing::StartsWith;
using Access = test::FaultyFileSystem::Operation;

class ReadAheadTest : public testing::Test {
 protected:
  ReadAheadTest() { options.files = &files; }

  /// Adds an input of `size` bytes, as `program` packs them.
  std::string add(std::size_t size, const std::string& program = "cat") {
    const std::string name = std::to_string(texts.size());
    const std::string line = test::random_text(random, 60) + "\n";
    std::string text = ">" + name + "\n";
    while (text.size() < size) text += line;
    text.resize(size);
    texts.push_back(text);
    inputs.files.push_back(folder.path(name + ".fa"));
    const std::string command =
        fmt::format("{} <'{}' >'{}'", program, folder.write(name, text), inputs.files.back());
    EXPECT_EQ(std::system(command.c_str()), 0) << command;
    return inputs.files.back();
  }

  /// Gives `use` a ReadAhead for this many threads.
  void with_steps(unsigned threads, const std::function<void(ReadAhead&, Operation&)>& use) {
    Operation operation(options);
    InputList list(operation, inputs, folder.path("a.slp"));
    list.byte_limit = byte_limit;
    ReadAhead steps(operation, list, decoders, true);
    steps.share_among(threads);
    delivered.clear();
    file_bytes = 0;
    use(steps, operation);
  }

  /// Adds the next step to `delivered`.
  bool take(ReadAhead& steps) {
    const InputStep* step = steps.next();
    if (step == nullptr) return false;
    if (step->label) {
      EXPECT_EQ(step->label->origin, inputs.files.at(delivered.size()));
      delivered.emplace_back();
    }
    delivered.back() += text_of(step->bytes);
    file_bytes += step->file_bytes;
    if (step->checksum) {
      EXPECT_EQ(step->checksum, checksum_of(bytes_of(delivered.back())));
    } else {
      EXPECT_EQ(step->bytes.size(), InputStep::kBytes);
    }
    return true;
  }

  void take_all(ReadAhead& steps, unsigned threads) {
    run_pipeline(threads, [&](unsigned) { return take(steps); },
                 {{Stage::Order::kParallel, [&](unsigned) { steps.work(); }}});
  }

  void read(unsigned threads) {
    with_steps(threads, [&](ReadAhead& steps, Operation&) { take_all(steps, threads); });
  }

  test::TempFolder folder;
  test::FaultyFileSystem files;
  test::Random random{1};
  Options options;
  Inputs inputs;
  std::uint64_t decoders = 0;
  std::uint64_t byte_limit = InputList::kNoLimit;
  std::vector<std::string> texts;
  std::vector<std::string> delivered;
  std::uint64_t file_bytes = 0;
};

TEST_F(ReadAheadTest, DeliversEverySampleInOrderOnAnyThreadsAndBudget) {
  std::uint64_t on_disk = 0;
  for (const char* program : {"gzip -1", "cat", "xz -0", "zstd", "bgzip"}) {
    for (const std::size_t size : {900'000, 0, 256 * 1024, 100, 3'000'000})
      on_disk += std::filesystem::file_size(add(size, program));
  }
  on_disk += std::filesystem::file_size(add(300'000, "bzip2 -1"));
  decoders = 4 * kMiB;
  for (const std::uint64_t room : {14 * kMiB, 40 * kMiB, 500 * kMiB}) {
    for (const unsigned threads : {1, 2, 5, 64}) {
      options.caller_memory = options.settings.general.memory - room;
      read(threads);
      EXPECT_TRUE(delivered == texts) << room << " " << threads;
      EXPECT_EQ(file_bytes, on_disk);
    }
  }
}

TEST_F(ReadAheadTest, UnpacksLaterFilesWhileTheFirstIsStuck) {
  for (const char* program : {"gzip", "gzip", "xz -0", "zstd", "bzip2 -1"}) add(600'000, program);
  with_steps(4, [&](ReadAhead& steps, Operation&) {
    // The first file's head is read as it is opened, and the second read is that of its first step.
    std::atomic<int> reads = 0;
    files.before_each = [&](Access access) {
      if (access == Access::kRead && ++reads == 2) std::jthread([&] { steps.work(); }).join();
    };
    ASSERT_TRUE(take(steps));
    for (std::size_t i = 1; i < inputs.files.size(); ++i) std::filesystem::resize_file(inputs.files[i], 0);
    take_all(steps, 1);
  });
  EXPECT_TRUE(delivered == texts);
}

TEST_F(ReadAheadTest, OneThreadReadsNothingAhead) {
  add(100);
  add(100);
  with_steps(1, [&](ReadAhead& steps, Operation&) {
    ASSERT_TRUE(take(steps));
    steps.work();
    EXPECT_EQ(files.count(Access::kOpen), 1);
  });
}

TEST_F(ReadAheadTest, TheFirstErrorComesAfterAllThatPrecedesIt) {
  add(2'000'000, "gzip");
  const std::string cut = add(2'000'000, "gzip");
  std::filesystem::resize_file(cut, std::filesystem::file_size(cut) - 4);
  std::filesystem::resize_file(add(1000, "xz"), 30);
  const std::string gone = add(1000);
  for (const unsigned threads : {1, 3, 64}) {
    folder.write("3.fa", "");
    with_steps(threads, [&](ReadAhead& steps, Operation&) {
      std::filesystem::remove(gone);
      EXPECT_THAT(test::error_of([&] { take_all(steps, threads); }),
                  StartsWith(cut + ": the gzip data is truncated"));
    });
    ASSERT_EQ(delivered.size(), 2);
    EXPECT_TRUE(delivered[0] == texts[0]);
    EXPECT_EQ(delivered[1].size(), texts[1].size() / InputStep::kBytes * InputStep::kBytes);
  }
}

TEST_F(ReadAheadTest, AFileThatChangesAfterItIsOpenedAheadIsAnError) {
  add(100);
  const std::string changed = add(8'000'000);
  add(100);
  with_steps(2, [&](ReadAhead& steps, Operation&) {
    steps.work();
    std::ofstream(changed, std::ios::app) << "A";
    EXPECT_THAT(test::error_of([&] { take_all(steps, 2); }), StartsWith(changed + ": changed"));
  });
}

TEST_F(ReadAheadTest, EachDecoderGetsTheWholeAllowanceInItsTurn) {
  for (int i = 0; i < 3; ++i) add(10'000'000, "xz --lzma2=preset=0,dict=8MiB");
  options.settings.general.memory = 128 * kMiB;
  const auto read_in_a_spent_budget = [&] {
    with_steps(4, [&](ReadAhead& steps, Operation& operation) {
      steps.work();
      const storage::Reservation rest(operation.budget(), operation.budget().unreserved(), "the rest");
      take_all(steps, 4);
    });
  };
  decoders = 9 * kMiB;
  read_in_a_spent_budget();
  EXPECT_TRUE(delivered == texts);
  decoders = 7 * kMiB;
  EXPECT_THAT(test::error_of(read_in_a_spent_budget), HasSubstr("0.fa: unpacking it needs"));
}

TEST_F(ReadAheadTest, ALimitCutsASampleAtTheEndOfAStep) {
  for (int i = 0; i < 3; ++i) add(1'000'000);
  byte_limit = 1'300'000;
  read(4);
  EXPECT_TRUE(delivered == (std::vector{texts[0], texts[1].substr(0, 2 * InputStep::kBytes)}));
}

}  // namespace
}  // namespace slpack::archive
