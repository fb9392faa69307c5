#include "io/bundle_reader.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "slpack/error.hpp"
#include "util/checksum.hpp"

namespace slpack::io {
namespace {

std::string normal_path(const std::string& path) { return std::filesystem::path(path).lexically_normal(); }

/// tar writes one for a file that it is given twice.
bool is_link_to_itself(const Member& member) {
  return member.kind == MemberKind::kHardLink && normal_path(member.target) == normal_path(member.key);
}

}  // namespace

/// The bundle's bytes from `first` on, and the members in them.
struct BundleReader::Pass final : ByteSource {
  Pass(BundleReader& bundle, std::uint64_t from) : owner(bundle), first(from), at(from) {}

  std::size_t read(MutableBytes into) override {
    const std::size_t count = std::min(into.size(), owner.size_ - at);
    if (count != 0) owner.start_->read_at(FileOffset{at}, into.first(count));
    at += count;
    return count + (count == into.size() || owner.is_whole_ ? 0 : owner.read_stream(into.subspan(count)));
  }

  std::uint64_t skip(std::uint64_t most) override {
    const std::uint64_t count = std::min(most, owner.size_ - at);
    at += count;
    return count;
  }

  std::optional<Member> next() {
    if (!members) {
      members.emplace(*this, owner.name_, owner.kind_, [this](const ZipEntry& entry) {
        if (entry.is_link && owner.entry_for(entry.name).value.is_taken)
          owner.refuse_in_one_pass(entry.name, "is a link");
      });
    }
    std::optional<Member> member = members->next();
    if (member) member->position += first;
    return member;
  }

  BundleReader& owner;
  const std::uint64_t first;
  std::uint64_t at;
  std::optional<MemberReader> members;
};

template <typename Work>
auto BundleReader::guard(const Work& work) const {
  try {
    return work();
  } catch (const Malformed& fault) {
    throw Error(name_, fmt::format("the {} is truncated or damaged: {}",
                                   kind_ == Bundle::kTar ? "tar" : "zip", fault.what()));
  }
}

class BundleReader::MemberBytes final : public ByteSource {
 public:
  explicit MemberBytes(Pass& pass) : pass_(pass) {}

  std::size_t read(MutableBytes into) override {
    return pass_.owner.guard([&] { return pass_.members->read(into); });
  }

 private:
  Pass& pass_;
};

BundleReader::BundleReader(storage::Workspace& workspace, BundleInput input, Bundle kind,
                           PathVisitor on_surveyed, BundleLimits limits)
    : workspace_(workspace),
      input_(std::move(input)),
      name_(input_.stream->name()),
      kind_(kind),
      on_surveyed_(std::move(on_surveyed)),
      limits_(limits),
      paths_(workspace) {
  if (input_.reopen && !input_.stream->was_compressed()) {
    start_ = input_.reopen();
    size_ = start_->size().value_or(0);
    is_whole_ = true;
    input_.stream.reset();
  } else {
    copy_to_scratch(limits.copied_bytes);
  }
  if (is_whole_) guard([&] { kind == Bundle::kTar ? survey_tar() : survey_zip(); });
  pass_ = std::make_unique<Pass>(*this, 0);
}

BundleReader::~BundleReader() = default;

void BundleReader::copy_to_scratch(std::uint64_t most) {
  start_ = workspace_.create_scratch();
  const auto buffer = std::make_unique<ReadBuffer>();
  for (size_ = streamed_ = 0; !is_whole_ && size_ < most;) {
    const Bytes block = Bytes(*buffer).first(read_stream(*buffer));
    start_->write_at(FileOffset{size_}, block);
    size_ += block.size();
    is_whole_ = block.size() < buffer->size();
  }
}

std::size_t BundleReader::read_stream(MutableBytes into) {
  const std::size_t count = input_.stream->read(into);
  streamed_ += count;
  count_unpacked(0);
  return count;
}

void BundleReader::survey_tar() {
  Pass pass(*this, 0);
  for (std::uint64_t count = 1; const std::optional<Member> member = pass.next(); ++count) {
    check_count(count);
    if (member->kind == MemberKind::kFolder) continue;
    PathFacts facts{.bytes_at = member->position, .is_link = member->kind == MemberKind::kLinkOrDevice};
    if (member->kind == MemberKind::kHardLink) {
      const PathEntry target = entry_for(member->target);
      if (!target.used)
        throw Malformed(fmt::format("{} is a hard link to {}, which does not come before it", member->path,
                                    member->target));
      if (is_link_to_itself(*member)) continue;
      facts = {.bytes_at = target.value.bytes_at, .is_link = target.value.is_link};
    }
    const PathEntry known = entry_for(member->key);
    if (known.value.is_taken && known.value.last != member->position)
      refuse_in_one_pass(member->path, "comes twice");
    facts.last = member->position;
    facts.is_taken = known.value.is_taken;
    remember(known, facts);
    if (on_surveyed_ && !facts.is_link) on_surveyed_(member->path);
  }
}

void BundleReader::survey_zip() {
  Pass pass(*this, zip_directory_in(*start_, size_));
  std::uint64_t count = 0;
  read_zip_directory(pass, pass.first, [&](const ZipEntry& entry) {
    check_count(++count);
    if (entry.name.ends_with('/')) return;
    const PathEntry known = entry_for(entry.name);
    remember(known, {.superseded = known.used ? known.value.superseded + 1 : 0, .is_link = entry.is_link});
    if (on_surveyed_ && !entry.is_link) on_surveyed_(entry.name);
  });
}

void BundleReader::survey_for_hard_link() {
  if (!input_.reopen) refuse_in_one_pass(member_->path, "is a hard link");
  pass_.reset();
  input_.stream.reset();
  input_.stream = std::make_unique<InputStream>(input_.reopen(), input_.decoder_memory);
  copy_to_scratch(~std::uint64_t{0});
  survey_tar();
  pass_ = std::make_unique<Pass>(*this, member_->position);
  pass_->next();
  if (entry_for(member_->key).value.last != member_->position)
    refuse_in_one_pass(member_->path, "comes twice");
  // To a link or a device, a hard link has no bytes, and the caller has been promised some.
  if (entry_for(member_->key).value.is_link) refuse_in_one_pass(member_->path, "is a link");
}

const Member* BundleReader::next() {
  link_pass_.reset();
  do {
    member_ = guard([&] { return pass_->next(); });
    count_unpacked(0);
    if (!member_) return nullptr;
    check_count(++members_);
  } while (is_link_to_itself(*member_));
  if (member_->kind != MemberKind::kFolder && (has_exceptions_ || !is_whole_)) classify(*member_);
  return &*member_;
}

void BundleReader::classify(Member& member) {
  const PathEntry known = entry_for(member.key);
  PathFacts facts = known.value;
  if (!is_whole_) {
    if (facts.is_taken) refuse_in_one_pass(member.path, "comes twice");
  } else if (facts.superseded != 0) {
    --facts.superseded;
    remember(known, facts);
    member.kind = MemberKind::kSuperseded;
  } else if (kind_ == Bundle::kTar && facts.last != member.position) {
    member.kind = MemberKind::kSuperseded;
  } else if (facts.is_link) {
    member.kind = MemberKind::kLinkOrDevice;
  }
}

std::unique_ptr<ByteSource> BundleReader::open() {
  if (member_->kind == MemberKind::kFile) {
    if (!is_whole_) remember(entry_for(member_->key), {.last = member_->position, .is_taken = true});
    return std::make_unique<MemberBytes>(*pass_);
  }
  guard([&] {
    if (!is_whole_) survey_for_hard_link();
    link_pass_ = std::make_unique<Pass>(*this, entry_for(member_->key).value.bytes_at);
    require(link_pass_->next().has_value(), "a hard link leads nowhere");
  });
  return std::make_unique<MemberBytes>(*link_pass_);
}

void BundleReader::count_unpacked(std::uint64_t bytes) {
  unpacked_ += bytes;
  file_bytes_ = std::max(file_bytes_, input_.stream ? input_.stream->file_bytes_read() : pass_->at);
  if (std::max(unpacked_, streamed_) <= limits_.free_bytes + limits_.ratio * file_bytes_) return;
  throw Error(name_, fmt::format("unpacks to over {} times its size; if that is right, unpack it first",
                                 limits_.ratio));
}

BundleReader::PathEntry BundleReader::entry_for(const std::string& key) {
  const std::string path = normal_path(key);
  const PathEntry wanted{checksum_of(bytes_of(path), 0), checksum_of(bytes_of(path), 1)};
  const PathEntry found = paths_.find(wanted);
  return found.used ? found : wanted;
}

void BundleReader::remember(PathEntry entry, const PathFacts& facts) {
  has_exceptions_ = has_exceptions_ || entry.used || facts.is_link;
  entry.value = facts;
  entry.used = true;
  paths_.put(entry);
}

void BundleReader::check_count(std::uint64_t members) const {
  if (members > limits_.members)
    throw Error(name_, fmt::format("has over {} members; split it, or unpack it first", limits_.members));
}

void BundleReader::refuse_in_one_pass(const std::string& path, std::string_view cause) const {
  throw Error(name_, fmt::format("{} {}, which takes a second pass; give the {} as a file, not compressed",
                                 path, cause, kind_ == Bundle::kTar ? "tar" : "zip"));
}

}  // namespace slpack::io
