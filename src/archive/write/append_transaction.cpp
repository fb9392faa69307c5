#include "archive/write/append_transaction.hpp"

#include <algorithm>

#include "slpack/error.hpp"

namespace slpack::archive {

AppendTransaction::AppendTransaction(storage::FileSystem& files, storage::File& file)
    : files_(files),
      file_(file),
      first_header_(read_header()),
      header_(first_header_),
      size_(file.size().value_or(0)) {}

AppendTransaction::~AppendTransaction() {
  if (!is_open_) return;
  try {
    if (!is_writing_) check_alone();
    write_header(pinned_header_);
    file_.truncate(start_.value);
    file_.sync();
    file_.write_at(FileOffset{0}, first_header_);
  } catch (const std::exception&) {
    return;
  }
}

void AppendTransaction::begin(const Container& stored) {
  start_ = stored.end();
  pinned_header_ = encode_header({stored.version(), start_.value});
  check_alone();
  is_open_ = true;
  file_.undo_on_signal(start_.value, pinned_header_, first_header_);
  if (header_ != pinned_header_) write_header(pinned_header_);
  if (size_ == start_.value) return;
  check_alone();
  file_.truncate(start_.value);
  size_ = start_.value;
}

void AppendTransaction::write(Bytes bytes) {
  written_.add(bytes);
  check_alone();
  is_writing_ = true;
  file_.write_at(FileOffset{size_}, bytes);
  is_writing_ = false;
  size_ += bytes.size();
}

void AppendTransaction::commit() {
  file_.sync();
  check_alone();
  check_written();
  const std::optional<storage::FileFacts> facts = file_.facts();
  const storage::FileStatus named = files_.status(file_.name());
  if (facts && facts->id != storage::FileId{named.device, named.inode})
    throw Error(file_.name(), "was moved, replaced or removed meanwhile; nothing was added");
  check_alone();
  file_.keep_on_signal();
  write_header(encode_header({kFormatVersion, size_}));
  is_open_ = false;
}

ByteVector AppendTransaction::read_header() const {
  ByteVector header(std::min<std::uint64_t>(kHeaderSize, file_.size().value_or(0)));
  file_.read_at(FileOffset{0}, header);
  return header;
}

void AppendTransaction::write_header(const ByteVector& header) {
  is_writing_ = true;
  file_.write_at(FileOffset{0}, header);
  is_writing_ = false;
  header_ = header;
  file_.sync();
}

void AppendTransaction::check_alone() {
  if (read_header() != header_ || file_.size() != size_) give_way();
}

/// Another writer may have cut the file, and grown it to the same size again.
void AppendTransaction::check_written() {
  RunningChecksum found;
  ByteVector part;
  for (FileOffset at = start_; at.value < size_; at += part.size()) {
    part.resize(std::min(64 * kKiB, size_ - at.value));
    file_.read_at(at, part);
    found.add(part);
  }
  if (found.finish() != written_.finish()) give_way();
}

void AppendTransaction::give_way() {
  is_open_ = false;
  file_.keep_on_signal();
  throw Error(
      file_.name(),
      "another process wrote to it meanwhile, as flock does not hold across this file system; nothing "
      "was added, so append again once that has ended");
}

}  // namespace slpack::archive
