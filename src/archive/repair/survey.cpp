#include "archive/repair/survey.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "archive/container/parity_check.hpp"
#include "archive/container/parity_code.hpp"

namespace slpack::archive {
namespace {

constexpr std::uint64_t kScanStep = 256 * kKiB;

/// Returns how many of the span's shards stay lost.
std::uint64_t mend_block(PatchedFile& file, storage::MemoryBudget& budget, const ParityLabel& label) {
  if (label.end().value > file.size().value_or(0)) file.truncate(label.end().value);
  const storage::Reservation memory(
      budget, label.checksums.size() * kShardSize + 2 * ParityEncoder::memory(label.percent), "repairing");
  ByteVector shards(label.checksums.size() * kShardSize);
  const MutableBytes span = MutableBytes(shards).first(label.data_shards * kShardSize);
  read_shards(file, label.span, span);
  file.read_at(label.place_of(label.data_shards), MutableBytes(shards).subspan(span.size()));
  const std::size_t lost = mend_shards(label, shards).size();
  const std::uint64_t header = kHeaderSize - std::min(kHeaderSize, label.span.value);
  file.write_at(label.span + header, span.subspan(header));
  if (lost == 0) {
    remake_parity_block(file, budget, label, [&](FileOffset at, Bytes part) { file.write_at(at, part); });
  }
  return lost;
}

}  // namespace

DamageSurvey::DamageSurvey(Operation& operation, PatchedFile& file)
    : ends(operation.workspace()), operation_(operation), file_(file) {
  const storage::Reservation memory(operation.budget(), 2 * kScanStep, "repairing");
  const std::uint64_t size = file.size().value_or(0);
  std::uint64_t unreadable = 0;
  ByteVector bytes;
  for (FileOffset at; at.value < size; at += kScanStep) {
    bytes.resize(std::min(kScanStep, size - at.value));
    unreadable += file.salvage(at, bytes);
    operation.report({at.value, size});
  }
  if (unreadable != 0)
    operation.alert(
        fmt::format("{}: the disk could not read {} of its blocks of 4 KiB", file.name(), unreadable));
  mend_by_parity();
  find_ends();
}

void DamageSurvey::for_each_mark(std::string_view mark, const std::function<void(FileOffset)>& visit) {
  ByteVector bytes;
  for (FileOffset at; at.value < file_.size().value_or(0); at += kScanStep) {
    const std::uint64_t size = file_.size().value_or(0);
    bytes.resize(std::min(kScanStep + mark.size() - 1, size - at.value));
    file_.read_at(at, bytes);
    const std::string_view text = text_of(bytes);
    for (std::size_t found = text.find(mark); found != std::string_view::npos;
         found = text.find(mark, found + 1))
      visit(at + found);
    operation_.report({at.value, size});
  }
}

void DamageSurvey::mend_by_parity() {
  FileOffset done;
  for_each_mark(ParityLabel::kMagic, [&](FileOffset at) {
    const std::optional<ParityLabel> label = at >= done ? read_label(file_, at) : std::nullopt;
    if (!label || label->offset < done) return;
    shards_lost += mend_block(file_, operation_.budget(), *label);
    done = label->end();
    parity_percent = label->percent;
    last_block = label->offset;
  });
}

void DamageSurvey::find_ends() {
  // The two marks differ only in their last byte.
  for_each_mark(kFooterMagic.substr(0, kFooterMagic.size() - 1), [&](FileOffset at) {
    const FileOffset end = at + kFooterMagic.size();
    if (end.value > file_.size().value_or(0) || end.value < kHeaderSize + kFooterSize) return;
    ByteVector mark(kFooterMagic.size());
    file_.read_at(at, mark);
    if (text_of(mark) == kFooterMagic) return ends.push_back({end});
    if (text_of(mark) != ParityLabel::kEndMagic) return;
    try {
      const ParityLabel label = read_label_before(file_, end);
      if (label.footer_end != FileOffset{}) ends.push_back({end, label.is_appended});
    } catch (const Malformed&) {
      return;  // Other bytes may spell the mark.
    }
  });
}

}  // namespace slpack::archive
