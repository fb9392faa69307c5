#include "io/member_reader.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <isa-l/crc.h>

#include <algorithm>
#include <numeric>

#include "io/name_encoding.hpp"
#include "io/sample_names.hpp"
#include "slpack/error.hpp"
#include "util/ascii.hpp"
#include "util/checksum.hpp"

namespace slpack::io {
namespace {

constexpr std::size_t kTarBlock = 512;
/// More than the longest local header of a zip, so the last two fetches hold all of one.
constexpr std::size_t kFetchBytes = 192 * kKiB;
constexpr const char* kBadSparseMap = "a member's size or sparse map does not fit its data";

/// Every kind of tar has the sum of its header's bytes, in octal, in a field that counts as blanks.
bool is_tar_header(Bytes head) {
  constexpr std::size_t kSumAt = 148;
  constexpr std::size_t kSumBytes = 8;
  if (head.size() < kTarBlock) return false;
  const Bytes field = head.subspan(kSumAt, kSumBytes);
  const std::size_t sum = std::accumulate(head.begin(), head.begin() + kTarBlock, kSumBytes * ' ') -
                          std::accumulate(field.begin(), field.end(), std::size_t{0});
  return std::strtoul(std::string(text_of(field)).c_str(), nullptr, 8) == sum;
}

/// libarchive warns alike of what spoils a member's bytes, and of a name's encoding or an access list.
bool is_sound(::archive* reader, int status) {
  if (status != ARCHIVE_WARN || archive_error_string(reader) == nullptr) return status == ARCHIVE_OK;
  const std::string cause = ascii::lowered(archive_error_string(reader));
  return cause.find(" be converted") != std::string::npos || cause.find("acl") != std::string::npos;
}

MemberKind kind_of(archive_entry* entry) {
  if (archive_entry_filetype(entry) == AE_IFDIR) return MemberKind::kFolder;
  return archive_entry_filetype(entry) == AE_IFREG ? MemberKind::kFile : MemberKind::kLinkOrDevice;
}

}  // namespace

Bundle detect_bundle(Bytes head, std::string_view name) {
  if (text_of(head).starts_with(kZipMember) || text_of(head).starts_with(kZipEnd)) return Bundle::kZip;
  if (is_tar_header(head)) return Bundle::kTar;
  const std::string unpacked = ascii::lowered(sample_names(std::string(name), true).name);
  if (unpacked.ends_with(".tar")) return Bundle::kTar;
  return unpacked.ends_with(".zip") ? Bundle::kZip : Bundle::kNone;
}

/// What libarchive has fetched and not used, and then the rest of the bundle.
class MemberReader::Rest final : public ByteSource {
 public:
  Rest(MemberReader& owner, Bytes unused) : owner_(owner), unused_(unused) {}

  std::size_t read(MutableBytes into) override {
    const std::size_t count = std::min(into.size(), unused_.size());
    std::copy_n(unused_.begin(), count, into.begin());
    unused_ = unused_.subspan(count);
    return count + (count < into.size() ? owner_.bundle_.read(into.subspan(count)) : 0);
  }

 private:
  MemberReader& owner_;
  Bytes unused_;
};

void MemberReader::FreeReader::operator()(::archive* reader) const { archive_read_free(reader); }

template <typename Work>
std::int64_t MemberReader::called_back(void* self, const Work& work) {
  auto& owner = *static_cast<MemberReader*>(self);
  try {
    return static_cast<std::int64_t>(work(owner));
  } catch (...) {
    owner.fault_ = std::current_exception();
    return ARCHIVE_FATAL;
  }
}

MemberReader::MemberReader(ByteSource& bundle, std::string name, Bundle kind,
                           std::function<void(const ZipEntry&)> on_listed)
    : bundle_(bundle),
      name_(std::move(name)),
      kind_(kind),
      on_listed_(std::move(on_listed)),
      reader_(archive_read_new()) {
  if (!reader_) throw std::bad_alloc();
  if (kind == Bundle::kZip) {
    archive_read_support_format_zip_streamable(reader_.get());
  } else {
    archive_read_support_format_tar(reader_.get());
    // Otherwise whatever follows the first of two joined tars would be dropped.
    archive_read_set_format_option(reader_.get(), "tar", "read_concatenated_archives", "1");
  }
  const auto read = [](::archive* /*reader*/, void* self, const void** bytes) -> la_ssize_t {
    return called_back(self, [&](MemberReader& owner) {
      const Bytes block = owner.fetch();
      *bytes = block.data();
      return block.size();
    });
  };
  const auto skip = [](::archive* /*reader*/, void* self, la_int64_t wanted) -> la_int64_t {
    return called_back(self, [&](MemberReader& owner) {
      const std::uint64_t count = owner.kind_ == Bundle::kTar ? owner.bundle_.skip(wanted) : 0;
      owner.fetched_ += count;
      return count;
    });
  };
  if (archive_read_open2(reader_.get(), this, nullptr, read, skip, nullptr) != ARCHIVE_OK)
    fail_as_libarchive_says();
}

std::optional<Member> MemberReader::next() {
  while (kind_ == Bundle::kZip && open_.has_more) next_block();
  open_ = {};
  // libarchive composes the accents of each name that it converts. In a tar, it passes on the bytes of one
  // that it cannot convert.
  const NameLocale locale(kind_ == Bundle::kTar ? NameLocale::kBytes : NameLocale::kUtf8);
  archive_entry* entry = nullptr;
  const int status = archive_read_next_header(reader_.get(), &entry);
  if (fault_) std::rethrow_exception(fault_);
  if (status == ARCHIVE_EOF) {
    kind_ == Bundle::kTar ? check_tar_end() : check_zip_end();
    return std::nullopt;
  }
  Member member = kind_ == Bundle::kTar ? start_in_tar(entry, status) : start_in_zip(entry, status);
  member.position = archive_read_header_position(reader_.get());
  open_.has_more = true;
  return member;
}

Member MemberReader::start_in_tar(archive_entry* entry, int status) {
  const char* path = is_sound(reader_.get(), status) ? archive_entry_pathname(entry) : nullptr;
  if (path == nullptr) fail_as_libarchive_says();
  require(archive_entry_size(entry) >= 0, kBadSparseMap);
  open_.size = archive_entry_size(entry);
  open_.owed = archive_entry_sparse_reset(entry) == 0 ? open_.size : 0;
  // Nothing guards a sparse map but that its data starts at whole blocks and adds up, and that it reaches
  // to the end of its file.
  std::uint64_t mapped = open_.owed;
  for (la_int64_t offset = 0, length = 0; archive_entry_sparse_next(entry, &offset, &length) == ARCHIVE_OK;) {
    require(length == 0 || offset % kTarBlock == 0, kBadSparseMap);
    open_.owed += length;
    mapped = offset + length;
  }
  require(mapped == open_.size, kBadSparseMap);

  const char* target = archive_entry_hardlink(entry);
  if (target == nullptr) return {path, path, kind_of(entry)};
  // In pax, a hard link may bring its bytes along.
  return {path, path, open_.size == 0 ? MemberKind::kHardLink : MemberKind::kFile, target};
}

Member MemberReader::start_in_zip(archive_entry* entry, int status) {
  if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail_as_libarchive_says();
  const ZipEntry header = first_local_header(window_from(archive_read_header_position(reader_.get())));
  // libarchive's name differs by more than its accents if an extra field has it in another encoding.
  const char* converted = archive_entry_pathname(entry);
  const std::string path =
      converted != nullptr && composed(converted) != composed(header.name) ? converted : header.name;
  if (header.is_encrypted) throw Error(name_, path + " is encrypted; unzip it first, with its password");
  // The other methods of zip choose their own memory, outside the budget.
  const std::string_view format = archive_format_name(reader_.get());
  if (kind_of(entry) == MemberKind::kFile && !format.ends_with("(deflation)") &&
      !format.ends_with("(uncompressed)"))
    throw Error(name_, fmt::format("{} is packed as {}; unzip it first", path, format));
  // Where a local header does show a link, libarchive has taken its bytes.
  if (const char* target = archive_entry_symlink(entry))
    open_.crc = crc32_gzip_refl(0, bytes_of(target).data(), bytes_of(target).size());
  open_.key = header.name;
  return {path, header.name, kind_of(entry)};
}

std::size_t MemberReader::read(MutableBytes into) {
  MutableBytes rest = into;
  while (!rest.empty() && (open_.hole != 0 || !open_.block.empty() || open_.has_more)) {
    const std::size_t count = std::min(rest.size(), open_.hole != 0 ? open_.hole : open_.block.size());
    if (count == 0) {
      next_block();
    } else if (open_.hole != 0) {
      std::fill_n(rest.begin(), count, 0);
      open_.hole -= count;
    } else {
      std::copy_n(open_.block.begin(), count, rest.begin());
      open_.block = open_.block.subspan(count);
    }
    rest = rest.subspan(count);
  }
  return into.size() - rest.size();
}

void MemberReader::next_block() {
  const void* bytes = nullptr;
  std::size_t count = 0;
  la_int64_t offset = 0;
  const int status = archive_read_data_block(reader_.get(), &bytes, &count, &offset);
  if (status == ARCHIVE_EOF) return end_member();
  if (status != ARCHIVE_OK) fail_as_libarchive_says();
  if (count == 0) return;
  open_.block = Bytes(static_cast<const std::uint8_t*>(bytes), count);
  if (kind_ == Bundle::kZip) {
    open_.crc = crc32_gzip_refl(open_.crc, open_.block.data(), count);
    return;
  }
  const auto start = static_cast<std::uint64_t>(offset);
  require(start >= open_.end && count <= open_.owed && start <= open_.size - count, kBadSparseMap);
  open_.hole = start - open_.end;
  open_.end = start + count;
  open_.owed -= count;
}

void MemberReader::end_member() {
  open_.has_more = false;
  if (kind_ == Bundle::kZip) {
    ++found_;
    found_sum_ += checksum_of(bytes_of(open_.key), open_.crc);
    return;
  }
  const std::uint64_t mapped_end = position();
  if (archive_read_data_skip(reader_.get()) != ARCHIVE_OK) fail_as_libarchive_says();
  require(open_.owed == 0 && position() == mapped_end, kBadSparseMap);
  open_.hole = open_.size - open_.end;
}

/// libarchive takes a tar that is cut between two members for a whole one.
void MemberReader::check_tar_end() {
  const auto members_end = static_cast<std::uint64_t>(archive_read_header_position(reader_.get()));
  require(position() >= members_end + kTarBlock, "it lacks its closing blocks");
  require(position() == fetched_ && fetch().empty(), "more follows its end");
}

/// libarchive stops at the first sign of a directory, and passes over a member whose header is damaged.
void MemberReader::check_zip_end() {
  Bytes unused = window_from(position());
  unused = unused.subspan(zip_directory_in(unused));
  Rest rest(*this, unused);
  std::uint64_t listed = 0;
  std::uint64_t listed_sum = 0;
  read_zip_directory(rest, fetched_ - unused.size(), [&](const ZipEntry& entry) {
    ++listed;
    listed_sum += checksum_of(bytes_of(entry.name), entry.crc);
    if (on_listed_) on_listed_(entry);
  });
  if (listed != found_)
    throw Malformed(fmt::format("it lists {} members, and {} were found", listed, found_));
  require(listed_sum == found_sum_, "a member's name or bytes are not those that its directory lists");
}

Bytes MemberReader::fetch() {
  const std::size_t kept = kind_ == Bundle::kZip ? std::min(window_.size(), kFetchBytes) : 0;
  if (kept != 0) window_.erase(window_.begin(), window_.end() - static_cast<std::ptrdiff_t>(kept));
  window_.resize(kept + kFetchBytes);
  const std::size_t count = bundle_.read(MutableBytes(window_).subspan(kept));
  window_.resize(kept + count);
  fetched_ += count;
  return Bytes(window_).subspan(kept);
}

Bytes MemberReader::window_from(std::uint64_t position) const {
  return Bytes(window_).last(std::min(window_.size(), fetched_ - position));
}

std::uint64_t MemberReader::position() const { return archive_filter_bytes(reader_.get(), 0); }

void MemberReader::fail_as_libarchive_says() const {
  if (fault_) std::rethrow_exception(fault_);
  const char* cause = archive_error_string(reader_.get());
  throw Malformed(cause != nullptr ? std::string(ascii::trim(cause)) : "a header is malformed");
}

}  // namespace slpack::io
