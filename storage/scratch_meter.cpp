#include "storage/scratch_meter.hpp"

#include <utility>

#include "util/stopwatch.hpp"

namespace slpack::storage {

class ScratchMeter::MeteredFile final : public File {
 public:
  MeteredFile(ScratchMeter& meter, std::unique_ptr<File> file) : meter_(meter), file_(std::move(file)) {}

  [[nodiscard]] const std::string& name() const override { return file_->name(); }
  [[nodiscard]] std::optional<std::uint64_t> size() override { return file_->size(); }
  void truncate(std::uint64_t size) override { file_->truncate(size); }
  void sync() override { file_->sync(); }
  void drop_cache() override { file_->drop_cache(); }

  std::size_t read(MutableBytes into) override {
    const Stopwatch stopwatch;
    const std::size_t count = file_->read(into);
    note(meter_.bytes_read_, count, stopwatch);
    return count;
  }
  void write(Bytes bytes) override {
    const Stopwatch stopwatch;
    file_->write(bytes);
    note(meter_.bytes_written_, bytes.size(), stopwatch);
  }
  void read_at(FileOffset at, MutableBytes into) override {
    const Stopwatch stopwatch;
    file_->read_at(at, into);
    note(meter_.bytes_read_, into.size(), stopwatch);
  }
  void write_at(FileOffset at, Bytes bytes) override {
    const Stopwatch stopwatch;
    file_->write_at(at, bytes);
    note(meter_.bytes_written_, bytes.size(), stopwatch);
  }

  void read_parts(std::span<const FilePart> parts) override {
    const Stopwatch stopwatch;
    file_->read_parts(parts);
    note(meter_.bytes_read_, size_of(parts), stopwatch);
  }

  void write_parts(std::span<const FilePart> parts) override {
    const Stopwatch stopwatch;
    file_->write_parts(parts);
    note(meter_.bytes_written_, size_of(parts), stopwatch);
  }

 private:
  static std::uint64_t size_of(std::span<const FilePart> parts) {
    std::uint64_t size = 0;
    for (const FilePart& part : parts) size += part.bytes.size();
    return size;
  }

  void note(std::atomic<std::uint64_t>& total, std::uint64_t bytes, const Stopwatch& stopwatch) {
    total += bytes;
    meter_.seconds_waited_ += stopwatch.seconds();
  }

  ScratchMeter& meter_;
  std::unique_ptr<File> file_;
};

std::unique_ptr<File> ScratchMeter::watch(std::unique_ptr<File> file) {
  return std::make_unique<MeteredFile>(*this, std::move(file));
}

}  // namespace slpack::storage
