#include "archive/read/open_archive.hpp"
#include "archive/write/compressor.hpp"
#include "archive/write/file_source.hpp"

namespace slpack {
namespace {

/// Makes an append all or nothing, by the steps in docs/format.md.
class AppendTransaction {
 public:
  AppendTransaction(storage::File& file, FileOffset end)
      : file_(file), end_(end), header_(archive::kHeaderSize) {
    file.read_at(FileOffset{0}, header_);
  }
  AppendTransaction(const AppendTransaction&) = delete;
  AppendTransaction& operator=(const AppendTransaction&) = delete;

  /// Puts back the bytes that were there. Should that fail too, the archive still opens as it was.
  ~AppendTransaction() {
    if (!is_open_) return;
    try {
      begin();
      file_.sync();
      file_.write_at(FileOffset{0}, header_);
    } catch (const std::exception&) {
      return;
    }
  }

  /// Pins the archive's end, and drops whatever an interrupted append left after it.
  void begin() {
    is_open_ = true;
    set_end(end_.value);
    file_.truncate(end_.value);
  }

  void commit(std::uint64_t size) {
    file_.sync();
    set_end(size);
    is_open_ = false;
  }

 private:
  void set_end(std::uint64_t size) {
    file_.write_at(FileOffset{0}, archive::encode_header(size));
    file_.sync();
  }

  storage::File& file_;
  const FileOffset end_;
  ByteVector header_;
  bool is_open_ = false;
};

}  // namespace

Stats append(const std::string& archive, const Inputs& inputs, const CompressOptions& options) {
  const Stopwatch stopwatch;
  api::Context context(options);
  context.check_scratch();
  if (archive == "-") throw Error("standard input", "an archive grows in place, so it must be a file");
  const auto file = context.files().open_exclusive(archive);
  const query::OpenArchive opened(*file, archive, context.workspace(), 1, 0);
  const archive::Container& stored = opened.container();
  api::InputList list(context, inputs, archive);
  {
    api::NameRegistry names(context.workspace());
    names.add_samples_of(stored);
    list.register_names(names);
  }

  api::StoredText earlier(context, stored, context.threads());
  archive::ContainerWriter container(*file, stored.trailer(), stored.end(), true);
  api::FileSource source(context, list, container.trailer());
  api::Compressor compressor(context, options.best, container, 1);
  compressor.take_up(earlier);

  AppendTransaction transaction(*file, stored.end());
  transaction.begin();
  stored.guard([&] { compressor.run(source); });
  const std::uint64_t size = container.finish();
  Stats stats{
      .samples = list.size(), .input_bytes = source.input_bytes(), .output_bytes = size - stored.end().value};
  compressor.count(stats);
  transaction.commit(size);
  stats.seconds = stopwatch.seconds();
  return stats;
}

}  // namespace slpack
