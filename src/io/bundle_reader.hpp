#pragma once

#include "io/input_stream.hpp"
#include "io/member_reader.hpp"
#include "storage/paged_table.hpp"

namespace slpack::io {

/// What one tar or zip may hold, so that a small file cannot keep a reader busy for days.
struct BundleLimits {
  /// Folders and links included.
  std::uint64_t members = 10'000'000;
  /// It may unpack to this much, and `ratio` bytes more for each of its own that has been read.
  std::uint64_t free_bytes = 256 * kMiB;
  std::uint64_t ratio = 10'000;
  /// This much of a pipe or a compressed bundle is copied to scratch, in the hope that it ends there.
  std::uint64_t copied_bytes = 256 * kMiB;
};

/// Gives the files that unpacking a tar or zip would leave, or throws an Error, at the latest from the call
/// of `next` that finds the end.
///
/// One pass cannot tell that a member will be superseded, or that one in a zip is a link, nor give the bytes
/// of a hard link. So a plain file, or a copy in scratch, is first surveyed: a tar by its headers, and a zip
/// by its directory. What is too long to copy is read in one pass, and refused if it proves to need a survey.
/// For a hard link it is not too late even then, if the bundle can be opened again.
class BundleReader {
 public:
  /// Besides its stream, its decoders and a cache. The caller accounts for it.
  static constexpr std::uint64_t kMemory = MemberReader::kMemory + 256 * kKiB;

  struct BundleInput {
    std::unique_ptr<InputStream> stream;
    /// The stream's. It must outlive the reader.
    storage::Reservation& decoder_memory;
    /// Opens the stream's file afresh. Empty for a pipe.
    std::function<std::unique_ptr<storage::File>()> reopen;
  };
  using PathVisitor = std::function<void(const std::string& path)>;

  /// `on_surveyed` hears of the files to come, if they can be known.
  BundleReader(storage::Workspace& workspace, BundleInput input, Bundle kind, PathVisitor on_surveyed = {},
               BundleLimits limits = {});
  BundleReader(const BundleReader&) = delete;
  BundleReader& operator=(const BundleReader&) = delete;
  ~BundleReader();

  /// Null at the end. It lasts until the next call.
  const Member* next();
  /// The bytes of the last member, which is a file or a hard link. They last until the next call of `next`.
  std::unique_ptr<ByteSource> open();
  /// Tells how many more bytes the members have given, after any decoder of their own. Throws past the limit.
  void count_unpacked(std::uint64_t bytes);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// As InputStream's.
  [[nodiscard]] std::uint64_t file_bytes_read() const { return file_bytes_; }

 private:
  struct Pass;
  class MemberBytes;
  /// What is known of a path.
  struct PathFacts {
    // In a tar: the position of its last member, and of the member that has the bytes for that.
    std::uint64_t last = 0;
    std::uint64_t bytes_at = 0;
    /// In a zip: how many of its members are still to be superseded.
    std::uint32_t superseded = 0;
    bool is_link = false;
    /// Whether it was opened before any survey.
    bool is_taken = false;
  };
  using PathEntry = storage::KeyedEntry<PathFacts>;

  /// The entry for a key, whether or not it is `used`.
  PathEntry entry_for(const std::string& key);
  void remember(PathEntry entry, const PathFacts& facts);
  void copy_to_scratch(std::uint64_t most);
  std::size_t read_stream(MutableBytes into);
  void survey_tar();
  void survey_zip();
  void survey_for_hard_link();
  void classify(Member& member);
  void check_count(std::uint64_t members) const;
  [[noreturn]] void refuse_in_one_pass(const std::string& path, std::string_view cause) const;
  /// Runs `work`, and turns Malformed into an Error.
  template <typename Work>
  auto guard(const Work& work) const;

  storage::Workspace& workspace_;
  BundleInput input_;
  const std::string name_;
  const Bundle kind_;
  const PathVisitor on_surveyed_;
  const BundleLimits limits_;

  /// Has the first `size_` bytes of the bundle. Unless that `is_whole_`, the stream has the rest.
  std::unique_ptr<storage::File> start_;
  std::uint64_t size_ = 0;
  bool is_whole_ = false;
  /// By 128 bits of a path's hash.
  storage::PagedTable<PathEntry> paths_;
  /// Whether a survey has found a link or a repeated path. If not, no member needs to be looked up.
  bool has_exceptions_ = false;

  std::unique_ptr<Pass> pass_;
  std::unique_ptr<Pass> link_pass_;
  std::optional<Member> member_;
  std::uint64_t members_ = 0;
  std::uint64_t file_bytes_ = 0;
  std::uint64_t streamed_ = 0;
  std::uint64_t unpacked_ = 0;
};

}  // namespace slpack::io
