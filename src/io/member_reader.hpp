#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "io/zip_directory.hpp"
#include "util/serial.hpp"

struct archive;
struct archive_entry;

namespace slpack::io {

/// A file that holds other files, its members.
enum class Bundle { kNone, kTar, kZip };

/// Tells by `head`, the first InputStream::kPeekBytes. One that is cut shorter than that is told by its name.
[[nodiscard]] Bundle detect_bundle(Bytes head, std::string_view name);

enum class MemberKind { kFile, kHardLink, kFolder, kLinkOrDevice, kSuperseded };

struct Member {
  /// As the bundle spells it, so not to be trusted.
  std::string path;
  /// The path as other records refer to it: in a zip, the bytes of its header, whatever their encoding.
  std::string key;
  MemberKind kind = MemberKind::kFile;
  /// For a hard link, the key of an earlier member.
  std::string target;
  /// Of its first header, among the bytes that the reader was given.
  std::uint64_t position = 0;
};

/// Goes once through the headers of a tar or zip, from front to back, so a pipe will do and memory does not
/// follow the number of members. A zip is held to its central directory, by the name and the CRC of each
/// member. A cut or damage throws Malformed, at the latest from the call of `next` that finds the end.
class MemberReader final : public ByteSource {
 public:
  /// libarchive's buffers and ours. The caller accounts for it.
  static constexpr std::uint64_t kMemory = kMiB;

  /// `bundle` must outlive the reader. `on_listed` hears a zip's directory, which comes after all its
  /// members.
  MemberReader(ByteSource& bundle, std::string name, Bundle kind,
               std::function<void(const ZipEntry&)> on_listed = {});
  MemberReader(const MemberReader&) = delete;
  MemberReader& operator=(const MemberReader&) = delete;

  /// Nothing at the end. It cannot tell that a member is superseded, nor as a rule that one in a zip is a
  /// link.
  std::optional<Member> next();
  /// The bytes of the last member.
  std::size_t read(MutableBytes into) override;

 private:
  class Rest;
  struct FreeReader {
    void operator()(::archive* reader) const;
  };
  /// The member that is being read.
  struct OpenMember {
    std::string key;
    bool has_more = false;
    /// Bytes that libarchive has given and that are yet to be passed on, and the hole before them.
    Bytes block;
    std::uint64_t hole = 0;
    /// Where `block` ends in the file.
    std::uint64_t end = 0;
    // What a tar's headers promise: the file's size, and the bytes still to come that are no hole.
    std::uint64_t size = 0;
    std::uint64_t owed = 0;
    std::uint32_t crc = 0;
  };

  Member start_in_tar(archive_entry* entry, int status);
  Member start_in_zip(archive_entry* entry, int status);
  void next_block();
  void end_member();
  void check_tar_end();
  void check_zip_end();

  Bytes fetch();
  /// Of the bytes still in the window, those from `position` on.
  [[nodiscard]] Bytes window_from(std::uint64_t position) const;
  [[nodiscard]] std::uint64_t position() const;
  /// Runs a callback of libarchive.
  template <typename Work>
  static std::int64_t called_back(void* self, const Work& work);
  [[noreturn]] void fail_as_libarchive_says() const;

  ByteSource& bundle_;
  const std::string name_;
  const Bundle kind_;
  const std::function<void(const ZipEntry&)> on_listed_;
  /// The last bytes fetched, which end at `fetched_`.
  ByteVector window_;
  std::uint64_t fetched_ = 0;
  OpenMember open_;
  // A zip's members so far, and the sum of their hashes, which does not depend on their order.
  std::uint64_t found_ = 0;
  std::uint64_t found_sum_ = 0;
  /// What reading the bundle threw, on its way through libarchive.
  std::exception_ptr fault_;
  std::unique_ptr<::archive, FreeReader> reader_;
};

}  // namespace slpack::io
